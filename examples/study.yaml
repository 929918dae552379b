# yaml-language-server: $schema=../study.schema.json
title: A treatment in simulated cells
notes: The counts are simulated, with a known answer.

counts: data/counts.tsv
samples: data/samples.csv
genes: data/genes.gtf

method: deseq2
design: ~ batch + condition
comparisons:
  - name: treatment
    contrast: [condition, treated, control]

sets: [data/sets.gmt]
