// The build has Node run this before `mrl exec`. Of the chunks which that loads, it keeps the functions that
// ran, as reading the others would slow the start. Of all other chunks it keeps every function.
const fs = require("node:fs");
const path = require("node:path");
const v8 = require("node:v8");
const { Script } = require("node:vm");

const dist = path.dirname(process.argv[1]);
const { CHUNK, folder, cached, compiled, sourceOf } = require(path.join(dist, "cached-require.js"));

fs.mkdirSync(folder);
for (const name of fs.readdirSync(dist)) {
  // Code from `vm` cannot call import(), so chunks that do are left to Node.
  if (!CHUNK.test(`./${name}`) || /\bimport\(/.test(sourceOf(path.join(dist, name)))) continue;
  fs.writeFileSync(path.join(folder, name), "none yet");
  cached.add(name);
}

process.on("exit", () => {
  v8.setFlagsFromString("--no-lazy");
  for (const name of cached) {
    const filename = path.join(dist, name);
    if (!compiled.has(name)) compiled.set(name, new Script(sourceOf(filename), { filename }));
  }
  // Bytecode names the flags that it was made under, and V8 takes it only under the same.
  v8.setFlagsFromString("--lazy");
  for (const [name, script] of compiled) fs.writeFileSync(path.join(folder, name), script.createCachedData());
});
