import ts from "typescript";
import { isVariable, type Rule, unusedName } from "../rewrite.js";
import { isAssignment } from "./expressions.js";

/** Functions that stand in for what Espruino gets wrong. Each goes into a script only if that needs it. */
const HELPERS = {
  // `Math.pow` goes by way of logarithms, so that not even 2 to the 31 is exact.
  pow: "(x,n){if(n!==(n|0))return Math.pow(x,n);for(var r=1,b=x,k=n<0?-n:n;k;k>>>=1,b*=b)if(k&1)r*=b;return n<0?r===1/0?@(1/x,-n):1/r:r}",
  // `parseInt` wraps round at 2 to the 63, and throws at a long text.
  int: "(s,r){if(r!==10)return parseInt(s,r);for(var t=(''+s).trim(),c=t[0],i=c=='-'||c=='+'?1:0,n=NaN,d;(d=t.charCodeAt(i++)-48)>=0&&d<10;)n=(n||0)*10+d;return c=='-'?n/-1:n}",
  // In Unicode text, `slice` counts bytes where all else counts characters. Only such text has bytes past its `length`.
  slice:
    "(s,a){var n=s.length;if(typeof s!='string'||!s.slice(n))return s.slice.apply(s,a);var i=a[0]|0,e=a[1]===void 0||a[1]>n?n:a[1]|0,r='';for(i<0&&(i=Math.max(i+n,0)),e<0&&(e+=n);i<e;i++)r=r+s[i];return r}",
  // A string's `concat`, which templates are lowered to, takes Unicode text apart into bytes.
  concat:
    "(s,a){if(typeof s!='string')return s.concat.apply(s,a);for(var i=0;i<a.length;i++)s=s+String(a[i]);return s}",
  // An array's `length` is read-only.
  cut: "(a,n){if(Array.isArray(a))for(a.splice(n,a.length);a.length<n;)a.push(void 0);else a.length=n;return n}",
};

export class Helpers {
  private readonly file: ts.SourceFile;
  private readonly used = new Map<string, string>();

  constructor(file: ts.SourceFile) {
    this.file = file;
  }

  readonly replaceUses: Rule = (node, { print }) => {
    if (ts.isPropertyAccessExpression(node) && node.getText() === "Math.pow") return this.use("pow");
    if (ts.isIdentifier(node) && node.text === "parseInt" && isVariable(node)) return this.use("int");
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
      const { expression: receiver, name } = node.expression;
      if ((name.text === "slice" || name.text === "concat") && !ts.isArrayLiteralExpression(receiver))
        return `${this.use(name.text)}(${print(receiver)},[${node.arguments.map(print)}])`;
    }
    if (
      !isAssignment(node) ||
      node.operatorToken.kind !== ts.SyntaxKind.EqualsToken ||
      !ts.isPropertyAccessExpression(node.left)
    )
      return undefined;
    const { expression, name } = node.left;
    const mayBeArray = name.text === "length" && expression.kind !== ts.SyntaxKind.ThisKeyword;
    return mayBeArray ? `${this.use("cut")}(${print(expression)},${print(node.right)})` : undefined;
  };

  private use(helper: keyof typeof HELPERS): string {
    const name = unusedName(this.file, `$${helper}`);
    this.used.set(name, `function ${name}${HELPERS[helper].replace("@", () => name)}`);
    return name;
  }

  /** Declares the helpers in the function that holds the whole program, or else beside it. */
  addTo(code: string): string {
    const start = code.indexOf('"use strict";');
    const at = start < 0 ? 0 : start + '"use strict";'.length;
    return code.slice(0, at) + [...this.used.values()].join("") + code.slice(at);
  }
}
