# Publishes a Kotlin Multiplatform library from three machines. Copy it to .github/workflows.
# It expects deployer among the devDependencies of the repository's package.json.
name: Publish
on:
  push:
    tags: ["v*"]

jobs:
  stage:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, publications: "kotlinMultiplatform,jvm,js,linuxX64" }
          - { os: macos-latest, publications: "iosArm64,iosSimulatorArm64,macosArm64" }
          - { os: windows-latest, publications: "mingwX64" }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-java@v5
        with: { distribution: temurin, java-version: 17 }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm ci --allow-git=root
      - run: npx --no deployer stage build/staged --set "content.publications=[${{ matrix.publications }}]"
        shell: bash
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.os }}
          path: build/staged

  deploy:
    needs: stage
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm ci --allow-git=root
      - uses: actions/download-artifact@v8
        with: { path: staged }
      # This job needs no JDK, and a rerun of it sends the same files.
      - run: npx --no deployer deploySonatype --set "content.from.repository=staged/*"
        env:
          SONATYPE_USER: ${{ secrets.SONATYPE_USER }}
          SONATYPE_PASSWORD: ${{ secrets.SONATYPE_PASSWORD }}
          SIGNING_KEY: ${{ secrets.SIGNING_KEY }}
          SIGNING_PASSWORD: ${{ secrets.SIGNING_PASSWORD }}
