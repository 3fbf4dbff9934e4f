// Becomes dist/cached-require.js. Parsing our code is a large part of the start-up of each process and
// thread, so the build keeps V8's bytecode of it. Under any other Node, the chunks load as usual.
const fs = require("node:fs");
const { Script } = require("node:vm");

const CHUNK = /^\.\/(.+-[\w-]{8}\.js)$/;
// Bytecode fits only the V8 flags that it was made under, and the worker process has its own.
const flags = process.execArgv.includes("--no-concurrent-recompilation") ? "-workers" : "";
const folder = `${__dirname}/bytecode-${process.version}-${process.platform}-${process.arch}${flags}`;
const cached = new Set(fs.existsSync(folder) ? fs.readdirSync(folder) : []);
const compiled = new Map();

const sourceOf = (filename) =>
  `(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(filename, "utf8")}\n})`;

function cachedRequire(id) {
  const name = CHUNK.exec(id)?.[1];
  if (!cached.has(name)) return require(id);
  const filename = __filename.replace(/[^\\/]+$/, name);
  if (require.cache[filename]) return require.cache[filename].exports;

  // V8 checks the bytecode, and compiles the source if it does not fit. A chunk's name has its hash.
  const script = new Script(sourceOf(filename), {
    filename,
    cachedData: fs.readFileSync(`${folder}/${name}`),
  });
  const chunk = { id: filename, filename, exports: {}, loaded: true };
  compiled.set(name, script);
  require.cache[filename] = chunk;
  script.runInThisContext()(chunk.exports, cachedRequire, chunk, filename, __dirname);
  return chunk.exports;
}

module.exports = Object.assign(cachedRequire, require, { CHUNK, folder, cached, compiled, sourceOf });
