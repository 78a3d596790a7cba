{"patcher": {"fileversion": 1, "appversion": {"major": 8, "minor": 5, "revision": 0, "architecture": "x64", "modernui": 1}, "classnamespace": "box", "rect": [60.0, 80.0, 900.0, 268.0], "default_fontname": "Arial", "default_fontsize": 12.0, "boxes": [
{"box": {"maxclass": "comment", "numinlets": 1, "numoutlets": 0, "text": "melos.synth~ sings vowels, from a pitch and a level. Click the loudspeaker. Run \"melos serve\" in a terminal, and click a message.", "linecount": 2, "id": "obj-1", "patching_rect": [20.0, 10.0, 860.0, 34.0]}},
{"box": {"maxclass": "message", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "text": "/say \"The tide comes in, and the boats lift.\"", "id": "obj-2", "patching_rect": [20.0, 60.0, 331.0, 22.0]}},
{"box": {"maxclass": "message", "numinlets": 2, "numoutlets": 1, "outlettype": [""], "text": "/stop", "id": "obj-3", "patching_rect": [376.0, 60.0, 51.0, 22.0]}},
{"box": {"maxclass": "bpatcher", "name": "melos.send.maxpat", "args": ["/melos/alto"], "border": 1, "numinlets": 2, "numoutlets": 1, "outlettype": [""], "id": "obj-4", "patching_rect": [20.0, 112.0, 170.0, 26.0]}},
{"box": {"maxclass": "newobj", "text": "udpsend 127.0.0.1 9000", "numinlets": 1, "numoutlets": 0, "id": "obj-5", "patching_rect": [20.0, 148.0, 170.0, 22.0]}},
{"box": {"maxclass": "newobj", "text": "udpreceive 9001", "numinlets": 1, "numoutlets": 1, "outlettype": [""], "id": "obj-6", "patching_rect": [215.0, 112.0, 121.0, 22.0]}},
{"box": {"maxclass": "bpatcher", "name": "melos.receive.maxpat", "args": ["/melos/alto"], "border": 1, "numinlets": 1, "numoutlets": 7, "outlettype": ["", "", "", "", "", "", ""], "id": "obj-7", "patching_rect": [215.0, 144.0, 170.0, 26.0]}},
{"box": {"maxclass": "bpatcher", "name": "melos.synth~.maxpat", "args": [], "border": 1, "numinlets": 2, "numoutlets": 1, "outlettype": [""], "id": "obj-8", "patching_rect": [215.0, 180.0, 170.0, 26.0]}},
{"box": {"maxclass": "ezdac~", "numinlets": 2, "numoutlets": 0, "id": "obj-9", "patching_rect": [215.0, 216.0, 40.0, 22.0]}}], "lines": [
{"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
{"patchline": {"source": ["obj-2", 0], "destination": ["obj-4", 0]}},
{"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
{"patchline": {"source": ["obj-6", 0], "destination": ["obj-7", 0]}},
{"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
{"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 0]}},
{"patchline": {"source": ["obj-7", 1], "destination": ["obj-8", 1]}},
{"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 1]}}]}}
