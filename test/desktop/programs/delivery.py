"""A wxPython form. File > Save asks, and then writes what it holds as JSON to the file given as its argument."""
import json
import sys

import wx
import wx.dataview

app = wx.App()
frame = wx.Frame(None, title="Delivery", size=(420, 480))
panel = wx.Panel(frame)
customer = wx.TextCtrl(panel)
city = wx.Choice(panel, choices=["Vienna", "Graz", "Linz"])
count = wx.SpinCtrl(panel, max=100)
express = wx.CheckBox(panel, label="Express")
parts = wx.dataview.DataViewListCtrl(panel)
parts.AppendTextColumn("Part")
for number in range(1, 41):
    parts.AppendItem([f"Part {number:02}"])
state = wx.StaticText(panel, label="Draft")
column = wx.BoxSizer(wx.VERTICAL)
for control in (customer, city, count, express, parts, state):
    column.Add(control, int(control is parts), wx.EXPAND | wx.ALL, 4)
panel.SetSizer(column)


def save(event):
    if wx.MessageBox("Save the delivery?", "Question", wx.YES_NO, frame) != wx.YES:
        return
    delivery = {
        "customer": customer.GetValue(),
        "city": city.GetStringSelection(),
        "count": count.GetValue(),
        "express": express.GetValue(),
        "part": parts.GetTextValue(parts.GetSelectedRow(), 0),
    }
    with open(sys.argv[1], "w", encoding="utf-8") as file:
        json.dump(delivery, file)
    state.SetLabel("Saved")


menu = wx.Menu()
frame.Bind(wx.EVT_MENU, save, menu.Append(wx.ID_ANY, "Save"))
bar = wx.MenuBar()
bar.Append(menu, "File")
frame.SetMenuBar(bar)
frame.Show()
app.MainLoop()
