import { replaceInFileSync } from "replace-in-file";

const [find, to, folder] = process.argv.slice(2);
// Its asynchronous form opens all files at once, and runs out of descriptors.
replaceInFileSync({ files: `${folder}/**/*`, from: new RegExp(find, "g"), to, glob: { nodir: true } });
