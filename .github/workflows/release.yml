# A tag such as v1.2.3 builds and tests a binary for each platform, then publishes one package.
# A platform that fails is left out of it: its users get the JavaScript engine, or `care-rank build`.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch: # Stops before publishing.

permissions:
  contents: read

jobs:
  prebuild:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci --ignore-scripts
      - run: npm run build:prebuilds
      - run: npm run prepare
      # There is no build/ here, so the tests load the prebuild.
      - run: node scripts/test.js
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-${{ matrix.os }}
          path: prebuilds

  publish:
    needs: prebuild
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    # scripts/old-linux.cpp is written for this toolchain.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run
      - uses: actions/download-artifact@v4
        with:
          pattern: prebuilds-*
          path: prebuilds
          merge-multiple: true
      # Packing adds linux-x64 and linux-arm64.
      - run: npm pack
      - run: tar -tzf care-rank-*.tgz | grep prebuilds/ >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: care-rank-*.tgz
      - if: github.event_name == 'push'
        run: |
          test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
          npm config set "$(npm config get registry | sed 's/^https://'):_authToken" "$NPM_TOKEN"
          npm publish ./care-rank-*.tgz
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
