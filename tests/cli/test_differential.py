"""kmpgrep against GNU grep on seeded random cases. $KMPGREP_CASES says how many."""

import itertools
import os
import unittest

import differential

SEED = 1
CASES = int(os.environ.get("KMPGREP_CASES", "3000"))


class Differential(unittest.TestCase):
    def test_stdout_and_status_equal_gnu_grep(self):
        verdicts = differential.verdicts(SEED, range(CASES), min(os.cpu_count() or 1, 8))
        different = (number for number, verdict in verdicts if verdict == differential.DIFFERENT)
        first = list(itertools.islice(different, 3))
        verdicts.close()
        if first:
            self.fail("\n\n" + "\n\n".join(differential.report(SEED, number) for number in first))

    def test_model_equals_gnu_grep_where_no_exemption_applies(self):
        with differential.scratch_runner() as runner:
            for number in range(CASES // 10):
                case = differential.generate(SEED, number)
                if not any(exemption.applies(case) for exemption in differential.EXEMPTIONS):
                    self.assertEqual(differential.model(case), runner.run_gnu(case),
                                     differential.script(case))
