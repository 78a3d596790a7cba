from melos_live.resources import PATCHES
from tools.patches.files import generated

for name, content in generated().items():
    (PATCHES / name).parent.mkdir(parents=True, exist_ok=True)
    (PATCHES / name).write_bytes(content)
    print(PATCHES / name)
