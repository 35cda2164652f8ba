# Publishes the exported course. In the repository's settings, set Pages > Source to GitHub Actions.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  export:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      COURSEKIT_DATA: ${{ github.workspace }}/recordings
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Reuse the recordings, and the frames that have not changed
        uses: actions/cache@v4
        with:
          path: |
            recordings
            site/frames
          key: pages-${{ github.run_id }}
          restore-keys: pages-
      - name: Download the recordings
        continue-on-error: true # the labs then have still pictures
        run: python start.py data all
      - run: python start.py export --out site
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site

  deploy:
    needs: export
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
