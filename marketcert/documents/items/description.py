"""An accepted assignment or lottery of a market of segments, as a document and as a certificate."""

from typing import Any

from marketcert.documents.description import CERTIFICATE_HAS_IT_ALL, Description
from marketcert.documents.items import tables, wording
from marketcert.documents.opinions import opinions_section
from marketcert.language.phrases import describe
from marketcert.render.document import Aside, Document, Medium, Section, View
from marketcert.saving.whole_items import certificate_object
from verify.fairness.certificate import ItemCertificate
from verify.gate import ListedLottery, Solution


class ItemsDescription(Description):
    def __init__(self, certificate: ItemCertificate) -> None:
        self.certificate = certificate

    def document(self, view: View) -> Document:
        solution, nouns = self.certificate, tables.Nouns()
        proof = "Nobody pays these. They prove that nobody can gain unless somebody loses."
        sections = [
            Section("Summary", lambda: tables.totals(solution), speaks_for_itself=True),
            *who_gets_what(solution, nouns),
            opinions_section(solution.market, lambda: solution.holdings),
            Section("Prices", lambda: [Aside(proof), tables.prices(solution, nouns)]),
        ]
        return items_document(solution, sections, wording.promises(solution), wording.caveats(solution))

    def certificate_object(self) -> dict[str, Any]:
        return certificate_object(self.certificate)


def items_document(
    solution: Solution, sections: list[Section], guarantees: list[str], caveats: list[str]
) -> Document:
    return Document(
        headline=f"Certified: {solution.meaning}",
        tone="exact",
        status="mean of a lottery" if isinstance(solution, ListedLottery) else "whole items",
        subject=describe(solution.market),
        sections=sections,
        guarantees=guarantees,
        caveats=caveats,
        records=tables.records(solution),
        frame=lambda: tables.frame(solution),
        closing=CERTIFICATE_HAS_IT_ALL,
    )


def who_gets_what(solution: Solution, nouns: tables.Nouns) -> list[Section]:
    if not isinstance(solution, ListedLottery):
        return [Section(f"Who {nouns.gets} what", lambda: [tables.bundles(solution, nouns)])]
    chance = Aside("An amount of 5/4 is one unit for sure, and a chance of 1/4 of another.")
    adds = Aside("What each outcome adds to the units that are sure.")
    return [
        Section(f"Who {nouns.gets} what, on average", lambda: [chance, tables.bundles(solution, nouns)]),
        # A workbook's first sheet has the outcomes already.
        Section("Outcomes", lambda: [adds, tables.outcomes(solution, nouns)], Medium.GLANCE | Medium.PAGE),
    ]
