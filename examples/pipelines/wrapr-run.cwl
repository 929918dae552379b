# cwltool examples/pipelines/wrapr-run.cwl --script normalize --counts counts.tsv --param method=cpm
cwlVersion: v1.2
class: CommandLineTool
label: Run an R script on a counts matrix
baseCommand: [wrapr, run]
arguments: [--json, result.json]

inputs:
  script:
    doc: The name of a ready script; give this or script_file
    type: string?
    inputBinding: { position: 1 }
  script_file:
    type: File?
    inputBinding: { position: 1 }
  counts:
    type: File
    inputBinding: { position: 2 }
  output_name:
    type: string
    default: output.csv
    inputBinding: { position: 3 }
  metadata:
    type: File?
    inputBinding: { prefix: --meta-in }
  params_file:
    type: File?
    inputBinding: { prefix: --params-in }
  param:
    doc: Params as key=value
    type:
      - "null"
      - { type: array, items: string, inputBinding: { prefix: --param } }
    inputBinding: {}
  seed:
    type: int?
    inputBinding: { prefix: --seed }

outputs:
  table:
    type: File
    outputBinding: { glob: $(inputs.output_name) }
  result:
    type: File
    outputBinding: { glob: result.json }
