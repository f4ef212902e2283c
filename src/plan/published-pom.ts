import { checkPom } from '../checks/pom-rules.js';
import { POM_KEYS } from '../config/document/schema.js';
import { originsOf, problemsIn, toData } from '../config/tree.js';
import type { EffectivePom } from '../config/types.js';
import type { Context } from '../core/context.js';
import { error } from '../core/diagnostics.js';
import type { Description } from './describe.js';
import type { DescribedPom } from './types.js';

/** The POM under its published coordinates. Reports what is wrong with it. */
export function publishedPom(description: Description, { diagnostics }: Context): DescribedPom {
  const { module, variant, content, leftOut } = description;
  const own = Object.fromEntries(Object.entries(description.tree).filter(([key]) => POM_KEYS.includes(key)));
  const tree = { ...own, ...description.published };
  const described = {
    module: module.path,
    variant,
    pom: toData<EffectivePom>(tree),
    origins: originsOf(tree),
    place: content.modulePlace,
  };
  const unresolved = problemsIn(own).map(error);
  // A value that could not be expanded breaks other rules too, which would only be noise.
  const others = checkPom(described).filter(
    ({ place }) =>
      !unresolved.some(
        (problem) => problem.place?.sourceLine === place?.sourceLine && problem.place?.file === place?.file,
      ),
  );
  diagnostics.add(...unresolved, ...others.filter(({ code }) => !(leftOut && code === 'key-missing')));
  return described;
}
