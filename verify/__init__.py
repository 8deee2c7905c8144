"""The trusted base: what a market is, what a certificate is, and when a claim is right.

Nothing here searches. docs/architecture.md gives an order in which to read it.
"""
