import { fileOf, ORIGINS, type Model, type Module } from './model.ts';

const COLLECTIONS = ['ash', 'birch', 'cedar', 'damson'];
const MOST_MODULES = 10;

/** A seeded source of choices (a linear congruential generator). */
export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }
}

function place(dice: Dice, id: number) {
  const folder = dice.pick(['', '', 'inner/', 'drafts/']);
  return {
    collection: dice.pick(COLLECTIONS),
    path: `${folder}m${id}${dice.pick(['a', 'b'])}.${dice.pick(['rkt', 'rkt', 'ss'])}`,
  };
}

function requiresFor(dice: Dice, { modules }: Model, id: number): Module['requires'] {
  return modules
    .filter((other) => other.id < id && dice.below(3) === 0)
    .map((other) => ({ id: other.id, file: fileOf(other), relative: dice.below(3) === 0 }));
}

function add(dice: Dice, model: Model) {
  const id = Math.max(0, ...model.modules.map((module) => module.id)) + 1;
  const requires = requiresFor(dice, model, id);
  model.modules.push({
    id,
    ...place(dice, id),
    constant: 10,
    origin: dice.pick(ORIGINS),
    remark: 0,
    malformed: false,
    requires,
  });
}

/** Makes every require name its module's present file, and drops those whose module is gone. */
function mend({ modules }: Model) {
  for (const module of modules) {
    module.malformed = false;
    module.requires = module.requires.flatMap((other) =>
      modules.filter(({ id }) => id === other.id).map((target) => ({ ...other, file: fileOf(target) })),
    );
  }
}

function remove(dice: Dice, model: Model, isDoomed: (module: Module) => boolean) {
  model.modules = model.modules.filter((module) => !isDoomed(module));
  if (dice.below(2) === 0) mend(model);
  while (model.modules.length < 4) add(dice, model);
}

export function firstModel(dice: Dice): Model {
  const model: Model = { modules: [], launchers: { ash: 'ash1' } };
  while (model.modules.length < 8) add(dice, model);
  return model;
}

/** Each changes the model in place. Constants have two digits, so that an edit keeps the file's size. */
export const CHANGES: Record<string, (dice: Dice, model: Model, module: Module) => void> = {
  edit: (dice, _model, module) => void (module.constant = 10 + dice.below(90)),
  remark: (_dice, _model, module) => void module.remark++,
  add: (dice, model, module) => {
    if (model.modules.length >= MOST_MODULES) remove(dice, model, (other) => other === module);
    add(dice, model);
  },
  delete: (dice, model, module) => remove(dice, model, (other) => other === module),
  'delete a collection': (dice, model, module) =>
    remove(dice, model, ({ collection }) => collection === module.collection),
  rename: (dice, model, module) => {
    Object.assign(module, place(dice, module.id));
    if (dice.below(4) > 0) mend(model);
  },
  'change edges': (dice, model, module) => void (module.requires = requiresFor(dice, model, module.id)),
  'change a launcher': (dice, model, { collection }) =>
    void (model.launchers[collection] = dice.pick(['', `${collection}1`, `${collection}2`])),
  break: (_dice, _model, module) => void (module.malformed = true),
  mend: (_dice, model) => mend(model),
};
