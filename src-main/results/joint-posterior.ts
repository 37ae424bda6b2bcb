import { plus, scaled } from '@main/numerics/matrix'
import { type Chains, pooled } from '@main/numerics/mcmc-diagnostics'
import type { Estimates } from './effects'
import type { Contrast } from './modifiers'
import { summarize, type Summarized, summaryOfDraws } from './posterior'

/** A regression's sampled terms as `reportEffects` takes them: every other effect is summarised from the same draws. */
export function jointPosterior(
  terms: readonly Summarized[],
  level: number,
  interval: 'hpd' | 'equal-tailed',
): Pick<Estimates, 'coefficients' | 'drawn'> {
  const chainsOf = (contrast: Contrast): Chains | undefined => {
    let totals = terms[0].chains.map((chain) => scaled(chain, 0))
    for (const [name, weight] of Object.entries(contrast)) {
      const own = terms.find(({ term }) => term === name)
      if (!own) return undefined
      totals = totals.map((total, chain) => plus(total, own.chains[chain], weight))
    }
    return totals
  }
  return {
    coefficients: terms.map(({ posterior }) => posterior),
    drawn: {
      limitsName: interval === 'hpd' ? 'Highest posterior density' : 'Equal-tailed',
      estimate: (contrast) => {
        const chains = chainsOf(contrast)
        return chains && summaryOfDraws(pooled(chains).sort(), level, interval)
      },
      diagnosed: (contrast) => {
        const chains = chainsOf(contrast)
        return chains && summarize({ term: '', label: '', chains }, level, interval).posterior
      },
    },
  }
}
