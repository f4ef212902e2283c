name: deployer
description: Publishes JVM libraries from a few lines of YAML
inputs:
  task:
    description: The tasks or the command to run, such as "deployAll", "check" or "release --with-defaults".
    default: deployAll
  args:
    description: Further arguments, one on each line. They are passed as they are, never through a shell.
    default: ""
  working-directory:
    description: The project's folder.
    default: .
outputs:
  version:
    description: The version of the first module.
    value: ${{ steps.run.outputs.version }}
  coordinates:
    description: Every group:artifactId:version, with spaces between.
    value: ${{ steps.run.outputs.coordinates }}
  released:
    description: '"true" if "release" has published something in this run.'
    value: ${{ steps.run.outputs.released }}
  pull-request:
    description: The address of the release pull request, if "release" has opened or updated it.
    value: ${{ steps.run.outputs.pull-request }}
  json:
    description: The command's whole result, on one line.
    value: ${{ steps.run.outputs.json }}
runs:
  using: composite
  steps:
    - shell: bash
      working-directory: ${{ github.action_path }}
      run: node scripts/ready.mjs
    - id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        DEPLOYER_TASK: ${{ inputs.task }}
        DEPLOYER_ARGS: ${{ inputs.args }}
      run: node "$GITHUB_ACTION_PATH/action/run.mjs"
