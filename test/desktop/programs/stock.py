"""wxPython windows. `stock.py PART...` shows a window for each of those PARTS, the last in front."""
import sys

import wx
import wx.grid


def list_control(parent):
    control = wx.ListCtrl(parent, style=wx.LC_REPORT)
    control.InsertColumn(0, "Part")
    control.Append(["Overdue"])
    return control


def grid(parent):
    control = wx.grid.Grid(parent)
    control.CreateGrid(2, 2)
    control.SetCellValue(0, 0, "Overdue")
    return control


def tree(parent):
    control = wx.TreeCtrl(parent)
    control.AddRoot("Overdue")
    return control


def status_bar(parent):
    parent.GetParent().CreateStatusBar().SetStatusText("Overdue")
    return wx.Panel(parent)


def painted(parent):
    """A text that the program draws between its controls."""
    panel = wx.Panel(parent)
    wx.Button(panel, label="Remind")
    panel.Bind(wx.EVT_PAINT, lambda event: wx.PaintDC(panel).DrawText("Overdue", 20, 80))
    return panel


def native(parent):
    """Only what GTK draws, with lines, frames and empty room."""
    panel = wx.Panel(parent)
    box = wx.StaticBoxSizer(wx.VERTICAL, panel, "Parts")
    for control in (
        wx.ListBox(panel, choices=["Bolt", "Nut"]),
        wx.StaticLine(panel),
        wx.Panel(panel, size=(80, 40), style=wx.BORDER_SUNKEN),
        wx.Gauge(panel),
    ):
        box.Add(control, 0, wx.EXPAND | wx.ALL, 4)
    panel.SetSizer(box)
    parent.GetParent().CreateStatusBar()
    return panel


PARTS = {part.__name__: part for part in (list_control, grid, tree, status_bar, painted, native)}


def show_part(name):
    frame = wx.Frame(None, title=name, pos=(100, 100), size=(400, 320))
    panel = wx.Panel(frame)
    column = wx.BoxSizer(wx.VERTICAL)
    column.Add(wx.Button(panel, label="Refresh"))
    column.Add(PARTS[name](panel), 1, wx.EXPAND)
    panel.SetSizer(column)
    frame.Show()


app = wx.App()
for name in sys.argv[1:]:
    show_part(name)
app.MainLoop()
