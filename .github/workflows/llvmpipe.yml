name: llvmpipe

on: [push, pull_request]

permissions:
  contents: read

jobs:
  llvmpipe:
    runs-on: ubuntu-latest
    container: debian:stable
    timeout-minutes: 15
    steps:
      - name: Install certificates and git
        run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - name: Judge llvmpipe against its known defects
        run: scripts/run --driver llvmpipe --baseline known
      - name: Show the summary
        if: ${{ !cancelled() && hashFiles('reports/latest/summary.md') != '' }}
        run: cat reports/latest/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Upload the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: llvmpipe-report
          path: reports/latest
