import ts from "typescript";
import { names } from "../../../runtime/bundling.js";
import { isCallOf } from "../internals.js";
import { type Edit, parse, rewrite, type Source, walk } from "../source.js";

/**
 * Generated code keeps each message's codec in a function below the class, and links the two when it is loaded. This
 * puts the codec's table and methods into the class, so that the later steps can drop the methods that nothing calls.
 */
export function rejoinCodecs(source: Source): Source {
  if (!source.code.includes(names.linkCodec)) return source;
  const statements = parse(source);
  const codecs = new Map<string, ts.FunctionDeclaration>();
  const links = new Map<ts.Node, string>();
  for (const { node: statement, role } of statements) {
    if (role !== "generated") continue;
    if (ts.isFunctionDeclaration(statement)) codecs.set(statement.name!.text, statement);
    else
      walk(statement, (node) => {
        const codec = linkedCodec(node);
        if (codec !== undefined) links.set(node, codec);
      });
  }

  const edits = new Map<ts.Node, string>();
  for (const [property, name] of links) {
    const codec = codecs.get(name);
    const members = codec && membersOf(codec);
    if (!members) continue;
    const asMember = (member: ts.ObjectLiteralElementLike): string =>
      ts.isPropertyAssignment(member)
        ? `static ${member.name.getText()} = ${member.initializer.getText()};`
        : member.getText();
    edits.set(property, members.map(asMember).join("\n")).set(codec, "");
  }
  const edit: Edit = (node) => edits.get(node);
  return { ...source, code: rewrite(statements, ({ role }) => (role === "generated" ? edit : undefined)) };
}

/** For `static $table = $link(() => Packet, $codec_Packet)`, the name of the codec's function. */
function linkedCodec(node: ts.Node): string | undefined {
  const call = ts.isPropertyDeclaration(node) ? node.initializer : undefined;
  return isCallOf(call, names.linkCodec) ? call.arguments[1]?.getText() : undefined;
}

function membersOf({ body }: ts.FunctionDeclaration): readonly ts.ObjectLiteralElementLike[] | undefined {
  const [only] = body!.statements;
  const value = only && ts.isReturnStatement(only) ? only.expression : undefined;
  return value && ts.isObjectLiteralExpression(value) ? value.properties : undefined;
}
