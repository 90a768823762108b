// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are programs
// The ways to write a message. A script keeps the code for the kinds of field, the options and the accessors that it can
// come to, so each case has few of them. `ctx` is a context, and `told` gives a failure in words.

/** For each type, objects to write it from, good and bad. */
export const sources: Readonly<Record<string, readonly string[]>> = {
  Blank: ["{}", "{ level: 1 }", "null"],
  Dial: [
    "{ level: -3, lit: false }",
    "{ level: 0.5 }",
    "{ lit: null }",
    "{ level: m.main!.count }",
    "new (class { get level() { return 4; } })()",
  ],
  Knob: [
    "{ level: 1, label: 'é', blob: [1, 255] }",
    "{ label: m.name, blob: m.blob }",
    "{ label: 'seventeen letters' }",
    "{ blob: [256] }",
  ],
  Switch: ["{ mode: 1, ratio: 0.1 }", "{ mode: 'MODE_ON' }", "{ ratio: 1, step: 2 }", "{ step: -1 }"],
  Row: ["{ counts: [1, 300] }", "{ counts: m.counts }", "{ counts: [1, -1] }", "{ counts: [1, 2, 3, 4, 5] }"],
  Panel: [
    "{ dial: { level: 2 }, inner: { modes: { a: 1 }, stamp: '-9' } }",
    "{ dial: null }",
    "{ inner: { stamp: m.stamp } }",
    "{ inner: { modes: { a: 'x' } } }",
  ],
  Part: ["{ id: '7', label: 'a' }", "m.main!", "{ id: -1 }"],
  Machine: [
    "m",
    "{ spares: m.spares, byName: m.byName, totals: m.totals }",
    "{ spares: [{ id: 1 }], notes: { 1: 'a' }, reason: 'r' }",
  ],
};

export const assignOptions: readonly string[] = [
  "",
  "",
  ", { nulls: 'empty' }",
  ", { nulls: 'absent' }",
  ", undefined",
];

/** Each is the body of a function that writes SOURCE into a TYPE, with OPTIONS. */
export const assignments: readonly string[] = [
  "const x = TYPE.create(ctx); return told(assign(x, SOURCE OPTIONS) || toBytes(x));",
  "return told(encodeObject(ctx, TYPE, SOURCE OPTIONS));",
  "const write = encodeObject; return told(write(ctx, TYPE, SOURCE OPTIONS));",
  "const x = TYPE.create(ctx); const box = { assign }; return told(box.assign(x, SOURCE OPTIONS) || toBytes(x));",
  "const x«: Message» = TYPE.create(ctx); return told(assign(x, SOURCE OPTIONS) || toBytes(x));",
  "const x«: Blank» = TYPE.create(ctx); return told(assign(x, SOURCE OPTIONS) || toBytes(x));",
  "function send«<M extends Message>»(type«: MessageClass<M>») { return encodeObject(ctx, type, SOURCE OPTIONS); } return told(send(TYPE));",
  "const x = m.level > 0 ? TYPE.create(ctx) : Dial.create(ctx); return told(assign(x, SOURCE OPTIONS) || toBytes(x));",
  "return [told(encodeObject(ctx, Dial, { lit: null }, { nulls: 'empty' })), told(encodeObject(ctx, TYPE, SOURCE OPTIONS))];",
];

/** Whole cases. */
export const writes: readonly string[] = [
  // A Knob has all that a Dial has, so it may stand for one.
  'const x«: Dial» = Knob.create(ctx); const given = JSON.parse(\'{"label":"a"}\'); return told(assign(x, given) || toBytes(x));',
  // Options, as literals and not
  "return toObject(m, { int64: 'number', bytes: 'array', paths: ['main.id', 'blob'] });",
  "return [toObject(m.main!, { int64: 'number' }), toObject(m.main!)];",
  "const options = { int64: 'string' }« as { int64: 'string' | 'number' }»; options.int64 = 'number'; return toObject(m.main!, options);",
  "return toObject(m.main!, { get int64() { return 'number'« as const»; } });",
  "return toObject(m.main!, { ...{ int64: 'number'« as const» } });",
  "return told(toObject(m, { int64: 'number' }));",
  "return told(decodeObject(ctx, Switch, [8, 1], { enums: 'name' }));",
  "return [decodeObject(ctx, Knob, [34, 1, 7], { bytes: 'array' }), told(decodeObject(ctx, Knob, [34, 2, 7]))];",
  "const shallow = new Context(new HeapAllocator(), { maxDepth: 0 }); return [Panel.create(shallow).parseFrom([10, 0]), Panel.create(ctx).parseFrom([10, 0])];",
  "const tight = new Context(new HeapAllocator(), { maxStringBytes: 1, maxElements: 1 }); return [Knob.create(tight).setLabel('ab'), Row.create(tight).parseFrom([8, 1, 8, 2])];",
  // Accessors
  "const x = Dial.create(ctx); x.setLit(true); const had = x.hasLit(); x.clearLit(); return [had, x.hasLit(), told(x.setLevel(2 ** 31))];",
  "const x = Switch.create(ctx); x.setRatio(0.5); x.setStep(2); return [x.pickCase, x.ratio];",
  "m.clearState(); return [m.stateCase, m.encodedSize()];",
  "const { level, stateCase } = m; return [level, stateCase];",
  "const x = unwrap(m.ensureBroken()); x.setLabel(m.name); return [told(toBytes(x)), m.hasReason()];",
  "m.mutableTags().push('c'); m.mutableCounts().assign([9]); return [m.tags.length, told(m.mutableTags().push('d')), told(toBytes(m))];",
  "const notes = m.mutableNotes(); notes.set(5, 'five'); notes.delete(1); return [notes.has(1), notes.size, `${m.notes.get(5)}`];",
  "unwrap(m.mutableSpares().add()).setId('12'); return told(toBytes(m.spares.at(2)!));",
  "const notes = m.mutableNotes(); notes.set(5, 'five'); notes.set(6, 'six'); notes.delete(1); return told(toBytes(m));",
  // Whole messages
  "const x = unwrap(m.clone()); const was = x.equals(m); x.setLevel(2); return [was, x.equals(m)];",
  "const x = Machine.create(ctx); return [x.moveFrom(m), m.encodedSize(), x.encodedSize()];",
  "const x = Part.create(ctx); return told(x.copyFrom(m.main!) || x.mergeFrom([24, 5]) || toBytes(x));",
  "const status = m.mergeAtomically([10, 1, 97, 42, 3, 18, 5]); return [status, ctx.error.path, ctx.error.offset, `${m.name}`];",
  "const x = Knob.create(ctx); x.setLabel('seventeen letters'); return [ctx.error.status, ctx.error.path];",
  "const x = Dial.create(ctx); return [x.parseFrom(m.blob), x.parseFrom(m.blob.view(), 0, 0)];",
  "const allocator = new FixedAllocator(Knob.MAX_FOOTPRINT!); const x = Knob.create(new Context(allocator)); return [x.reserve(), allocator.used, (x.release(), allocator.peak)];",
];
