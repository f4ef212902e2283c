import type { BuildTool } from '../config/project/build-modules.js';

const BUILD_STEPS: Record<BuildTool, string[]> = {
  gradle: ['run: deployer check --build'],
  maven: ['run: mvn --batch-mode package', 'run: deployer check'],
  sbt: ['uses: sbt/setup-sbt@v1', 'run: sbt +package +packageSrc +packageDoc +makePom', 'run: deployer check'],
};

/** A GitHub Actions workflow that checks every change, and publishes a version's tag. */
export function renderWorkflow(tool: BuildTool | undefined): string {
  const steps = tool ? BUILD_STEPS[tool] : ['run: deployer check'];
  return `name: Publish

on:
  pull_request:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 21
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # deployer is not on a package registry. Put the git URL that you install it from
      # into the repository variable DEPLOYER_SOURCE.
      - run: npm install --global --install-links "\${DEPLOYER_SOURCE:?is not set}"
        env:
          DEPLOYER_SOURCE: \${{ vars.DEPLOYER_SOURCE }}
${steps.map((step) => `      - ${step}`).join('\n')}
      - if: github.ref_type == 'tag'
        run: deployer deployAll
        env:
          SONATYPE_USER: \${{ secrets.SONATYPE_USER }}
          SONATYPE_PASSWORD: \${{ secrets.SONATYPE_PASSWORD }}
          SIGNING_KEY: \${{ secrets.SIGNING_KEY }}
          SIGNING_PASSWORD: \${{ secrets.SIGNING_PASSWORD }}
`;
}
