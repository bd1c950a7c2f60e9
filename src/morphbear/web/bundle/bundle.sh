#!/bin/sh
# Makes static/vendor from the packages in package.json. It works in a temporary folder, so that
# node_modules never lies in the package.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
vendor=$here/../static/vendor
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$here/package.json" "$here/entry.js" "$work"
cd "$work"
npm install --no-audit --no-fund --no-package-lock
npx esbuild entry.js --bundle --minify --format=esm --outfile="$vendor/codemirror.js"
for package in $(npm ls --omit=dev --all --parseable | tail -n +2 | sort); do
    node -p "const p = require('$package/package.json'); '==== ' + p.name + ' ' + p.version + '\n'"
    cat "$package/LICENSE"
    echo
done > "$vendor/LICENSE.txt"
