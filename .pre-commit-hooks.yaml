- id: headerbot
  name: headerbot
  description: Reviews the staged change for C and C++ header, include and link faults.
  language: node
  entry: headerbot check --staged
  pass_filenames: false
  # pre-commit leaves deleted files out of its list, and a deleted header is a change to review.
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
