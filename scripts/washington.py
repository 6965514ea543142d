from fpbrp.runner.scripts import serve
from fpbrp.study.stages import examples

serve(examples.fetch_washington, examples.build_washington)
