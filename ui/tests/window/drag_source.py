"""A small window in the corner of the screen, from which the file named can be dragged, as from a file manager."""

import sys
from pathlib import Path

import gi

gi.require_versions({"Gtk": "3.0", "Gdk": "3.0"})
from gi.repository import Gdk, Gtk

handle = Gtk.Button(label="File")
handle.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
handle.drag_source_add_uri_targets()
handle.connect("drag-data-get", lambda _widget, _drag, data, *_: data.set_uris([Path(sys.argv[1]).as_uri()]))

window = Gtk.Window(default_width=100, default_height=100, child=handle)
window.move(1290, 790)
window.connect("map-event", lambda *_: print("ready", flush=True))
window.show_all()
Gtk.main()
