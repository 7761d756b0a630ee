// Usage: node compile.mjs PYODIDE SOURCES.zip BYTECODE.zip
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, sources, bytecode] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide();
pyodide.FS.writeFile("in.zip", readFileSync(sources));
pyodide.runPython(`
import py_compile, pathlib, zipfile
with zipfile.ZipFile("in.zip") as sources, zipfile.ZipFile("out.zip", "w") as made:
    for name in sources.namelist():
        pathlib.Path("one.py").write_bytes(sources.read(name))
        mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
        py_compile.compile("one.py", "one.pyc", name.partition("/")[2], doraise=True, invalidation_mode=mode)
        made.write("one.pyc", name + "c")
`);
writeFileSync(bytecode, pyodide.FS.readFile("out.zip"));
