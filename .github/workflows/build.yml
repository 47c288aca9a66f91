name: Test and package

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

env:
  # The rust-version of Cargo.toml, so that a newer clippy cannot fail an old commit.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt --no-self-update
      - uses: Swatinem/rust-cache@v2
      - run: cargo fmt --all --check
      - run: scripts/test --no-fail-fast
      - run: cargo clippy --locked --workspace --all-targets -- -D warnings

  package:
    if: github.event_name != 'pull_request'
    needs: test
    strategy:
      fail-fast: false
      matrix:
        include:
          # The program needs a C library no older than the one that it was built with.
          - { name: linux, os: ubuntu-22.04 }
          - { name: windows, os: ubuntu-24.04, flags: --windows }
          - { name: macos, os: macos-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - run: scripts/package ${{ matrix.flags }}
      - if: matrix.name == 'linux'
        run: |
          sudo apt-get install -y "$(scripts/package --deb)"
          cd "$RUNNER_TEMP"
          planewright --demo --headless -o demo.glb
      - uses: actions/upload-artifact@v4
        with:
          name: planewright-${{ matrix.name }}
          path: |
            target/planewright-*.tar.gz
            target/planewright-*.zip
            target/planewright_*.deb
          if-no-files-found: error

  run-on-windows:
    needs: package
    runs-on: windows-latest
    timeout-minutes: 10
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: planewright-windows
      - run: |
          unzip -q planewright-*.zip
          cd planewright-*/
          ./planewright.exe --demo --headless -o demo.glb
