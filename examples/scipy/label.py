"""SciPy's labelling as a variant of `components` or `label_grid`. See docs/extending.md."""

import json
import sys
import time

import numpy as np
from scipy import ndimage

for line in sys.stdin:
    request = json.loads(line)
    mask = np.load(request["inputs"][0])
    reach: int = {"face": 1, "edge": 2, "full": mask.ndim}[request["options"]["connectivity"]]
    structure = ndimage.generate_binary_structure(mask.ndim, reach)

    start = time.perf_counter_ns()
    labels, count = ndimage.label(mask, structure)
    elapsed = time.perf_counter_ns() - start

    np.save(request["output"], labels)
    print(json.dumps({"time_ns": elapsed, "facts": {"components": int(count)}}), flush=True)
