const [major, minor] = process.versions.node.split('.').map(Number);

/** Whether the Node that runs the tests has node:sqlite. It is not loaded here, as that would print its warning. */
export const hasBuiltinSqlite = major === 22 ? minor >= 13 : major > 22;

export const hasCompileCache = major >= 22;

/** The path of a Node that uses the other SQLite driver, if there is one. `.ci/other-nodes` sets it. */
export const OTHER_NODE = process.env.ESY_OTHER_NODE;
