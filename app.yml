# What headerbot asks of GitHub. `headerbot serve` registers a new App from this file, and `headerbot doctor` compares an
# existing App with it. Editing it does not change an App that is already registered.

name: headerbot
description: Reviews C and C++ pull requests for header, include and link faults, with no build.
public: false

default_permissions:
  # Create the check run, and receive its Re-run and fix buttons.
  checks: write
  # Read trees, files and the configuration. Write is for two things: the commit behind the fix button, and resolving
  # the thread of a fixed finding. With `read`, the summary shows a patch and fixed comments are minimized.
  contents: write
  # Receive `merge_group`.
  merge_queues: read
  # Ask whether the person who pressed the fix button may write to the repository.
  metadata: read
  # Read a pull request's diff, and post the review. With `read`, the findings are in the check run alone.
  pull_requests: write

# `installation` and `installation_repositories`, on which a repository's data is deleted, reach every App unasked.
default_events:
  # Re-run one check, or commit its fixes.
  - check_run
  # Re-run all checks.
  - check_suite
  # Check a merge queue's commit, without which a required check would stall the queue.
  - merge_group
  # Review a pull request that is opened, pushed to, reopened, marked ready or aimed at another branch.
  - pull_request
