# Tests and builds on all three systems. A tag such as v1.2.3 also signs the installers and publishes them with the
# update feed. docs/releasing.md lists the secrets.
name: Test and release

on:
  push:
    branches: [main]
    tags: ['v*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/test.yml

  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      CARGO_TARGET_DIR: ${{ github.workspace }}/target
      ROLEBOOK_UPDATE_KEY: ${{ vars.ROLEBOOK_UPDATE_KEY }}
      ROLEBOOK_UPDATE_FEED: ${{ github.server_url }}/${{ github.repository }}/releases/latest/download/latest.json
      RELEASING: ${{ github.ref_type == 'tag' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }

      - name: Build unsigned installers
        if: env.RELEASING != 'true' || runner.os == 'Linux'
        run: scripts/package

      - name: Build, sign and notarise for macOS
        if: env.RELEASING == 'true' && runner.os == 'macOS'
        env:
          APPLE_CERTIFICATE: ${{ secrets.APPLE_CERTIFICATE }}
          APPLE_CERTIFICATE_PASSWORD: ${{ secrets.APPLE_CERTIFICATE_PASSWORD }}
          APPLE_SIGNING_IDENTITY: ${{ secrets.APPLE_SIGNING_IDENTITY }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_PASSWORD }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
        run: scripts/package

      - name: Import the Windows certificate
        if: env.RELEASING == 'true' && runner.os == 'Windows'
        shell: pwsh
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
        run: |
          $file = Join-Path $env:RUNNER_TEMP certificate.pfx
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $imported = Import-PfxCertificate -FilePath $file -CertStoreLocation Cert:\CurrentUser\My -Password $password
          Remove-Item $file
          $signing = @{ certificateThumbprint = $imported.Thumbprint; timestampUrl = 'http://timestamp.digicert.com' }
          @{ bundle = @{ windows = $signing } } | ConvertTo-Json -Depth 3 | Set-Content signing.json

      - name: Build and sign for Windows
        if: env.RELEASING == 'true' && runner.os == 'Windows'
        run: scripts/package --config signing.json

      - name: Unit tests, and the command line's main job
        run: scripts/test-portable

      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ matrix.os }}
          if-no-files-found: error
          path: |
            target/release/bundle/*/*.deb
            target/release/bundle/*/*.rpm
            target/release/bundle/*/*-setup.exe
            target/release/bundle/*/*.msi
            target/release/bundle/*/*.dmg
            target/release/bundle/*/*.app.tar.gz

  publish:
    if: github.ref_type == 'tag'
    needs: [test, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      TAG: ${{ github.ref_name }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { path: built }
      - name: Check the tag against the version
        run: grep -qxF "version = \"${TAG#v}\"" Cargo.toml
      - run: npm ci --prefix ui
      - name: Sign the update feed
        env:
          TAURI_SIGNING_PRIVATE_KEY: ${{ secrets.UPDATE_PRIVATE_KEY }}
          TAURI_SIGNING_PRIVATE_KEY_PASSWORD: ${{ secrets.UPDATE_PRIVATE_KEY_PASSWORD }}
        run: |
          mkdir release
          find built -type f -exec mv {} release \;
          git fetch --force --depth 1 origin "refs/tags/$TAG:refs/tags/$TAG"
          git tag --list --format='%(contents:subject)%0a%0a%(contents:body)' "$TAG" >notes.txt
          scripts/update-feed --version "${TAG#v}" --notes notes.txt --output release/latest.json \
            --base-url "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$TAG" \
            release/*.{deb,rpm,exe,msi,app.tar.gz}
      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$TAG" --notes-file notes.txt release/*
