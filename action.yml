name: headerbot
description: Reviews a C or C++ pull request for header, include and link faults, with no build and no checkout.

inputs:
  token:
    description: Reads the pull request, and posts the review if it may.
    default: ${{ github.token }}
  repository:
    description: OWNER/REPO.
    default: ${{ github.repository }}
  pull-request:
    description: The pull request's number.
    default: ${{ github.event.pull_request.number }}
  post:
    description: true posts a review. With false, or with a read-only token, findings are annotations. A draft gets false.
    default: ${{ github.event.pull_request.draft != true }}

runs:
  using: composite
  steps:
    - name: Build headerbot
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --include=dev --no-audit --no-fund --loglevel=error

    # Inputs reach the script as variables, so that no value is ever read as code.
    - name: Review
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        INPUT_REPOSITORY: ${{ inputs.repository }}
        INPUT_PULL_REQUEST: ${{ inputs.pull-request }}
        INPUT_POST: ${{ inputs.post }}
      run: |
        if [ -z "$INPUT_PULL_REQUEST" ]; then
          echo "::error::This event has no pull request. Run headerbot on pull_request, or set its pull-request input."
          exit 2
        fi
        case "$INPUT_POST" in
          true) options=(--format github --post) ;;
          false) options=(--format github) ;;
          *) echo "::error::headerbot's post input is true or false."; exit 2 ;;
        esac
        node "$GITHUB_ACTION_PATH/dist/headerbot.js" review "${options[@]}" -- "$INPUT_REPOSITORY#$INPUT_PULL_REQUEST"
