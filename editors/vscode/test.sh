#!/bin/sh
# Tests the grammar, and that the extension builds. Needs Node 20 or later.
set -eu
cd "$(dirname "$0")"
npm install --no-audit --no-fund --ignore-scripts --loglevel=error
npm test
npm run package
