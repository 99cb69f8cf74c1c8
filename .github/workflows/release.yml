name: Attach the app to a release

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  attach:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          # Cargo cannot install from a shallow clone.
          fetch-depth: 0
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: make test-install dist
      - run: gh release upload "$TAG" target/dist/afterwave-site.zip target/dist/afterwave.html --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
