from method import REFERENCE, MethodTest


class TreeTest(MethodTest):
    def fasta(self, sequences):
        self.write("s.fa", "".join(f">s{k}\n{bases}\n" for k, bases in enumerate(sequences)))

    def test_the_four_sequences_of_the_notes(self):
        self.fasta(["CTAG", "CTAA", "ATGA", "TAGA"])
        joins = self.rows("tree s.fa --what joins")
        self.assertEqual([float(row["distance"]) for row in joins], [1, 2, 3])
        self.assertEqual(self.output("tree s.fa"), "((s0:0.5,s1:0.5):1,(s2:1,s3:1):0.5);\n")

    def test_the_alignment_of_the_notes(self):
        self.fasta(["ACTAGC", "TACTGC"])
        self.assertEqual(
            self.output("tree s.fa --what alignments").split()[1::2], ["-ACTAGC", "TACT-GC"]
        )
        self.assertEqual(self.rows("tree s.fa --what distances --align")[0]["hamming"], "2")
        self.assertEqual(self.rows("tree s.fa --what distances")[0]["hamming"], "4")

    def test_upgma_agrees_with_scipy_even_on_ties(self):
        for case in REFERENCE["trees"]:
            self.fasta(case["sequences"])
            for ours, theirs in zip(
                self.rows("tree s.fa --what joins"), case["joins"], strict=True
            ):
                for cell, expected in zip(ours.values(), theirs, strict=True):
                    self.assertAlmostEqual(float(cell), expected, places=10)

    def test_unknown_bases_gaps_and_awkward_names(self):
        self.write("s.fa", "\ufeff>it's (a) note\r\nacgu\r\nNA-A\r\n\r\n>b:1\r\nACGA RCCA\r\n")
        for options, distance in [("", 3), ("--gaps skip", 2), ("--per-site", 3 / 7)]:
            row = self.rows(f"tree s.fa --what distances {options}")[0]
            self.assertAlmostEqual(float(row["hamming"]), distance)
        self.assertEqual(self.output("tree s.fa"), "('it''s':1.5,'b:1':1.5);\n")

    def test_a_fit_reads_the_distances_of_districts(self):
        self.fasta(["AAAA", "AAAC", "ACCC", "GGGG"])
        self.write("where.csv", "sample,district\ns0,u1\ns1,u1\ns2,u2\ns3,u3\nother,u4\n")
        self.write("units.csv", "id\nu1\nu2\nu3\nu4\n")
        self.output("tree s.fa --samples where.csv --units units.csv --pairs-out g.csv")
        pairs = {row["from"] + row["to"]: row for row in self.read_rows("g.csv")}
        self.assertEqual(list(pairs["u1u2"].values())[2:], ["2", "2.5", "2"])
        self.assertEqual(list(pairs["u1u4"].values())[3:], ["3.5", "0"])
        self.output("simulate --units units.csv --steps 40 --out c.csv")
        self.fit("--pair-covariates g.csv --edge-covariates genetic_min")
        self.assertTrue(any("edge_coef" in name for name in self.summary("r.h5")["parameters"]))
        self.refused("tree s.fa --samples where.csv --pairs-out s.fa --force", "is an input")

    def test_bad_input(self):
        for content, cause in [
            ("ACGT\n", "line 1: a FASTA file starts with a header"),
            (">a\nACGT\n>b\nMKLV\n", "line 4, column 3"),
            (">a\nACGT\n>a\nACGT\n", "repeated from line 1"),
            (">a\n>b\nACGT\n", "has no known base"),
            (">a\nACGT\n", "at least two"),
            (">a\nACNN\n>b\nNNGT\n", "no site at which both are known"),
        ]:
            self.write("s.fa", content)
            self.refused("tree s.fa", cause)

    def test_limits(self):
        self.fasta(["ACGT"] * 5001)
        self.refused("tree s.fa", "5001 sequences, and the limit is 5000")
        self.fasta(["A" * 1000] * 2500 + ["A"])
        self.refused("tree s.fa", "the limit is 2e+09")
        self.fasta(["A" * 5001, "C" * 5002])
        self.refused("tree s.fa", "more than 5000 edits")
