from fpbrp.runner.scripts import serve
from fpbrp.study.stages import solving

serve(solving.import_solvers, solving.solve, solving.confirm, solving.ask)
