"""`python -m wearline`."""

from wearline.cli import main

if __name__ == "__main__":
    main()
