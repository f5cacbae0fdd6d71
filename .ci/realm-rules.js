// The linter's rule that keeps our code working where it shares a process with another realm, as it does under Jest.

/** Whether an expression is a global, such as `Error` or `globalThis.Error`, and not something declared or imported. */
function isGlobal(node, scope) {
  if (node.type === 'MemberExpression') return isGlobal(node.object, scope);
  if (node.type !== 'Identifier') return false;
  for (let current = scope; current; current = current.upper) {
    const variable = current.set.get(node.name);
    if (variable) return variable.defs.length === 0;
  }
  return true;
}

const noBuiltInInstanceof = {
  meta: {
    type: 'problem',
    messages: {
      builtIn: 'instanceof {{name}} is false for a value of another realm. Use a test from runtime/core/built-ins.ts.',
    },
  },
  create: (context) => ({
    'BinaryExpression[operator="instanceof"]'(node) {
      if (!isGlobal(node.right, context.sourceCode.getScope(node))) return;
      context.report({ node, messageId: 'builtIn', data: { name: context.sourceCode.getText(node.right) } });
    },
  }),
};

export default { rules: { 'no-built-in-instanceof': noBuiltInInstanceof } };
