// Runs LaTeX Workshop's own parser on what rjtex prints: node latex-workshop.js CHECKOUT RJTEX, in a scratch folder.
const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const [checkout, rjtex] = process.argv.slice(2);

// Of the editor and the rest of the extension, the parser needs only these. Any other call does nothing.
const idle = new Proxy(function () {}, { get: (_, name) => (name === 'then' ? undefined : idle), apply: () => idle });
const settings = { 'message.latexlog.exclude': [], 'message.badbox.show': 'both' };
const stubs = {
  vscode: { languages: idle, workspace: { getConfiguration: () => ({ get: (name) => settings[name] }) } },
  lw: { lw: idle },
  workerpool: { pool: idle },
  parserutils: { showCompilerDiagnostics: async (_, entries) => shown.push(...entries) },
};
let shown = [];

const isParser = /(parser\.ts|log)$/;
const leaveOut = { name: 'stubs', setup: (build) => build.onResolve({ filter: /./ }, (it) => (isParser.test(it.path) ? null : { path: it.path, external: true })) };
const bundling = { entryPoints: [path.join(checkout, 'src/parse/parser.ts')], bundle: true, platform: 'node', write: false, plugins: [leaveOut] };

require('esbuild').build(bundling).then(({ outputFiles }) => {
  const loaded = {};
  const load = (name) => (name === 'path' ? path : stubs[path.basename(name)] ?? {});
  new Function('module', 'require', '__dirname', outputFiles[0].text)(loaded, load, '.');

  const problems = (start, body) => {
    fs.writeFileSync('doc.tex', `${start}\n\\begin{document}\n${body}\n\\end{document}\n`);
    const { stdout } = spawnSync(rjtex, ['-synctex=1', '-file-line-error', '-recorder', 'doc.tex'], { encoding: 'utf8', env: { ...process.env, max_print_line: '10000' } });
    shown = [];
    loaded.exports.parser.log(stdout, path.resolve('doc.tex'));
    return shown.map(({ type, file, line, text }) => `${type} ${path.basename(file)}:${line} ${text}`).join('\n');
  };
  fs.writeFileSync('part.tex', '\\hbox to 1pt{wide}\n\\ref{nowhere}\n');
  for (const start of ['\\documentclass[uplatex]{jsarticle}', '\\documentclass{ltjsarticle}']) {
    assert.match(problems(start, '本文\\nosuch'), /^error doc\.tex:3 Undefined control sequence/m);
    assert.match(problems(start, '本文\\ref{nowhere}'), /^warning doc\.tex:3 .*nowhere/m);
    assert.match(problems(start, '\\hbox to 1pt{wide}'), /^typesetting doc\.tex:3 Overfull/m);
    assert.match(problems(start, '\\input{part}'), /^warning part\.tex:2 .*nowhere/m);
    assert.doesNotMatch(problems(start, '\\section{節}\\label{a}\\ref{a}'), /^error|^information|undefined/m);
  }
  console.log("LaTeX Workshop's parser works");
});
