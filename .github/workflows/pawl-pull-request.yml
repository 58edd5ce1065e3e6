# Scores a pull request's base and head, and keeps one comment on it up to date.
name: Pawl pull request

on:
  pull_request:
    # With an engine of your own, its prompt files and code belong here too. "pawl check" names any that are missing.
    paths:
      - "pawl.yaml"
      - "prompts/**"
      - "datasets/**"

permissions: {}

concurrency:
  group: pawl-${{ github.event.pull_request.number }}
  cancel-in-progress: true

env:
  WORKSPACE: .

jobs:
  compare:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write
    defaults:
      run:
        working-directory: ${{ env.WORKSPACE }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: npm ci
      # For an engine in Python:
      # - uses: actions/setup-python@v6
      #   with:
      #     python-version: "3.12"
      # - run: pip install --requirement requirements.txt
      - uses: actions/cache/restore@v6
        with:
          path: ${{ env.WORKSPACE }}/.pawl/cache
          key: pawl-
          restore-keys: pawl-
      - run: npm exec --no -- pawl comment
        env:
          GITHUB_TOKEN: ${{ github.token }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
          OPENAI_BASE_URL: ${{ vars.OPENAI_BASE_URL }}
          OPENAI_MODEL: ${{ vars.OPENAI_MODEL }}
