"""`python -m marketcert`."""

from marketcert.cli import main

if __name__ == "__main__":
    main()
