"""Adds up JUnit files into one closing line. Fails if any test did, or if none ran."""
import sys
from xml.etree import ElementTree

counts = {"passed": 0, "failed": 0, "skipped": 0}
for path in sys.argv[1:]:
    for suite in ElementTree.parse(path).iter("testsuite"):
        failed = 0
        for case in suite.iter("testcase"):
            marks = {child.tag for child in case}
            if marks & {"failure", "error"}:
                failed += 1
            else:
                counts["skipped" if "skipped" in marks else "passed"] += 1
        # A program that crashes is counted on its suite, without a case of its own.
        counts["failed"] += max(failed, int(suite.get("failures", 0)) + int(suite.get("errors", 0)))

skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
print(f"{counts['passed']} passed, {counts['failed']} failed{skipped}")
sys.exit(counts["failed"] > 0 or counts["passed"] == 0)
