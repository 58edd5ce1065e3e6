# Scores every dataset against the last good run, then searches for better prompts and opens a pull request.
# Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General.
# "npm ci" has to install Pawl. docs/github.md in Pawl's repository says how.
name: Pawl nightly

on:
  schedule:
    # Off the hour, when scheduled jobs are least often delayed.
    - cron: "23 3 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Take tonight's scores as good, even if they are lower
        type: boolean
        default: false

permissions: {}

concurrency:
  group: pawl-nightly

env:
  WORKSPACE: .

jobs:
  evaluate:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      matrix:
        # List more shards, as in [1, 2, 3, 4], to spread the documents over more machines.
        shard: [1]
    defaults:
      run:
        working-directory: ${{ env.WORKSPACE }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: npm ci
      # For an engine in Python:
      # - uses: actions/setup-python@v6
      #   with:
      #     python-version: "3.12"
      # - run: pip install --requirement requirements.txt
      - name: Score, asking the model afresh so that drift shows
        # Exit 1 is for failed documents, which the next job weighs.
        run: npm exec --no -- pawl eval --no-cache --shard "$SHARD" || test $? = 1
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
          OPENAI_BASE_URL: ${{ vars.OPENAI_BASE_URL }}
          OPENAI_MODEL: ${{ vars.OPENAI_MODEL }}
      - uses: actions/upload-artifact@v7
        with:
          name: pawl-shard-${{ matrix.shard }}
          path: ${{ env.WORKSPACE }}/.pawl/runs
          include-hidden-files: true
          if-no-files-found: error
          overwrite: true
          # A shard holds the documents' values.
          retention-days: 1

  improve:
    needs: evaluate
    runs-on: ubuntu-latest
    timeout-minutes: 340
    permissions:
      contents: write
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
      - uses: actions/download-artifact@v8
        with:
          pattern: pawl-shard-*
          merge-multiple: true
          path: ${{ env.WORKSPACE }}/.pawl/shards
      - uses: actions/cache/restore@v6
        with:
          path: ${{ env.WORKSPACE }}/.pawl/cache
          key: pawl-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: pawl-
      - run: npm exec --no -- pawl history pull
      - name: Check for a regression
        if: ${{ !inputs.accept }}
        run: npm exec --no -- pawl merge .pawl/shards/* --against last-good --junit .pawl/junit.xml
      - name: Accept the scores
        if: ${{ inputs.accept }}
        run: npm exec --no -- pawl merge .pawl/shards/* --junit .pawl/junit.xml || test $? = 1
      - name: Search for better prompts
        # The budget is for each dataset, and these flags beat pawl.yaml.
        run: npm exec --no -- pawl improve --pr --max-calls 3000 --max-minutes 60
        env:
          GITHUB_TOKEN: ${{ github.token }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
          OPENAI_BASE_URL: ${{ vars.OPENAI_BASE_URL }}
          OPENAI_MODEL: ${{ vars.OPENAI_MODEL }}
          PAWL_REFLECTION_API_KEY: ${{ secrets.PAWL_REFLECTION_API_KEY }}
      # Even after a timeout: a try that the ledger forgot would lower the gate's bar.
      - if: ${{ always() }}
        run: npm exec --no -- pawl history push
      - if: ${{ always() }}
        uses: actions/cache/save@v6
        with:
          path: ${{ env.WORKSPACE }}/.pawl/cache
          key: pawl-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Write the dashboard, which holds no document's values
        if: ${{ !cancelled() }}
        run: npm exec --no -- pawl report --out .pawl/report
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: pawl-report
          path: ${{ env.WORKSPACE }}/.pawl/report
          include-hidden-files: true
          overwrite: true
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: pawl-junit
          path: ${{ env.WORKSPACE }}/.pawl/junit.xml
          include-hidden-files: true
          overwrite: true

  # To publish the dashboard, set the repository variable PAWL_PAGES to true, and the source of Pages to GitHub Actions.
  pages:
    needs: improve
    if: ${{ !cancelled() && needs.improve.result != 'skipped' && vars.PAWL_PAGES == 'true' }}
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: pawl-report
          path: report
      - uses: actions/upload-pages-artifact@v5
        with:
          path: report
      - id: deploy
        uses: actions/deploy-pages@v5
