name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npm run check
      - run: npm test
      - name: The generated files agree with the classes
        run: npx sangreal generate-all Customer Invoice --check
      - name: The migrations, once there are any, agree with the classes
        run: test ! -d migrations || npx sangreal create-migration --check
