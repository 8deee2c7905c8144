"""Time the sign test as terms, exponents and q grow, beside direct evaluation where that can run.

    python benchmarks/sign_test.py

Every answer is compared with one known by construction or by direct evaluation. The exit status is 1 if the
headline case (1,000 terms, 100-digit exponents, a 30-digit q) takes 50 ms or more on any kind of input.
"""

import random
import sys
import time
from fractions import Fraction
from math import comb

from flint import fmpq, fmpz

import signtest

TARGET_SECONDS = 0.050
DIRECT_BITS = 2**25  # direct evaluation is skipped when its result would be longer


def best_time(function, *arguments):
    times = []
    while len(times) < 5 and sum(times) < 2:
        start = time.perf_counter()
        result = function(*arguments)
        times.append(time.perf_counter() - start)
    return min(times), result


def exponents(rng, count, digits):
    chosen = set()
    while len(chosen) < count:
        chosen.add(rng.randrange(10**digits))
    return sorted(chosen)


def random_signs(rng, count, digits, q):
    """Problem 2's input. The answer is known only if the top power outweighs all the others."""
    terms = [(n, rng.choice((-1, 1))) for n in exponents(rng, count, digits)]
    dominant = terms[-1][0] - terms[-2][0] > (q + 1) * count.bit_length()
    return terms, terms[-1][1] if dominant else None


def hidden_zero(rng, count, digits, q):
    """A multiple of qα − q − 1."""
    return [term for n in exponents(rng, count // 2, digits) for term in ((n + 1, q), (n, -q - 1))], 0


def near_zero(rng, count, digits, q):
    """−(α − 1)^4 times positive terms: every group cancels to 4 log q bits, and none vanishes."""
    fourth = [(k, -comb(4, k) * (-1) ** k) for k in range(5)]
    return [(n + k, c) for n in exponents(rng, count // 5, digits) for k, c in fourth], -1


KINDS = (random_signs, hidden_zero, near_zero)


def direct_sign(terms, q):
    """Exact evaluation in FLINT's integers, by halves, which is much faster than term by term."""

    def evaluate(part):  # Σ c · (q + 1)^(n − low) · q^(high − n)
        if len(part) == 1:
            return fmpz(part[0][1])
        left, right = part[: len(part) // 2], part[len(part) // 2 :]
        lower = evaluate(left) * fmpz(q) ** (right[-1][0] - left[-1][0])
        return lower + evaluate(right) * fmpz(q + 1) ** (right[0][0] - left[0][0])

    total = evaluate(sorted(terms))
    return (total > 0) - (total < 0)


def measure(count, digits, q_digits):
    """Print one row, and return its slowest sign test."""
    rng = random.Random(0)
    q = rng.randrange(10 ** (q_digits - 1), 10**q_digits)
    times, direct = [], "too large"
    for kind in KINDS:
        terms, expected = kind(rng, count, digits, q)
        seconds, answer = best_time(signtest.sign, terms, 1 + Fraction(1, q))
        if kind is random_signs and 10**digits * q.bit_length() <= DIRECT_BITS:
            direct_seconds, expected = best_time(direct_sign, terms, q)
            direct = f"{direct_seconds * 1000:,.1f} ({direct_seconds / seconds:,.1f}x)"
        if expected is None:
            witness = signtest.sign_witness(terms, 1 + Fraction(1, q))
            expected = witness.sign if signtest.check_witness(terms, 1 + Fraction(1, q), witness) else None
        if answer != expected:
            sys.exit(f"wrong sign for {kind.__name__} at {count, digits, q_digits}")
        times.append(seconds)
    cells = " | ".join(f"{seconds * 1000:,.2f}" for seconds in times)
    print(f"| {count:,} | {digits:,} | {q_digits:,} | {cells} | {direct} |", flush=True)
    return max(times)


def pivot_arithmetic(field, power, rounds):
    """The arithmetic of a pivot: levels and flows on two trees, and a ratio test with exact ties."""
    rng = random.Random(0)
    for _ in range(rounds):
        levels, flows = [], []
        for _ in range(2):
            weights = [power(rng.randrange(10**30)) for _ in range(15)]
            scale = rng.randrange(1, 100) / sum(weights)
            levels.append([weight * scale for weight in weights])
            flow = field(0)
            for index, level in enumerate(levels[-1]):
                flow = flow + level if index % 3 else fmpq(index + 1, 3) - flow
                flows.append(flow)
        value = power(rng.randrange(10**30))
        steps = [mine / (value * theirs) for mine in levels[0][:10] for theirs in levels[1][:7]]
        steps += [abs(flow / other) for flow, other in zip(flows[:15], flows[15:], strict=True)]
        least = min(steps)
        tied = least * flows[-1] / flows[-1]
        if min([*steps, tied]) != tied:
            sys.exit("a tie was missed")


def main():
    print("Milliseconds, best of five. Direct evaluation is of the random signs.\n")
    print("| terms | exponent digits | q digits | random signs | hidden zero | near zero | direct |")
    print("| ---: " * 7 + "|")
    headline = measure(1000, 100, 30)
    for count in (10, 100, 10_000):
        measure(count, 100, 30)
    for digits in (3, 4, 5, 10, 1000):
        measure(1000, digits, 30)
    for q_digits in (3, 300, 1000):
        measure(1000, 100, q_digits)

    rounds = 1000
    field = signtest.Field(1 + Fraction(1, 10**30))
    symbolic, _ = best_time(pivot_arithmetic, field, field.power, rounds)
    rational, _ = best_time(pivot_arithmetic, fmpq, fmpq, rounds)
    print(f"\nOne pivot's arithmetic, 30-digit exponents, q = 10^30: {symbolic / rounds * 1000:.2f} ms,")
    print(f"{symbolic / rational:.1f}x the same operations on 30-digit rationals.")
    print(f"Headline: {headline * 1000:.1f} ms; the target is {TARGET_SECONDS * 1000:.0f} ms.")
    return 0 if headline < TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
