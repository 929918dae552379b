/**
 * For each set, the position of the first earlier one that is not folded itself and with which it shares over half
 * of the smaller one's genes, or else -1.
 */
export function foldSimilar<Gene>(sets: { direction: string; genes: Gene[] }[]): number[] {
  const leadersWith = new Map<Gene, number[]>();
  return sets.map(({ direction, genes }, position) => {
    const shared = new Map<number, number>();
    for (const gene of genes)
      for (const leader of leadersWith.get(gene) ?? []) shared.set(leader, (shared.get(leader) ?? 0) + 1);
    const similar = [...shared].flatMap(([leader, count]) =>
      sets[leader].direction === direction && count > Math.min(genes.length, sets[leader].genes.length) / 2
        ? leader
        : [],
    );
    if (similar.length > 0) return Math.min(...similar);
    for (const gene of genes) if (!leadersWith.get(gene)?.push(position)) leadersWith.set(gene, [position]);
    return -1;
  });
}
