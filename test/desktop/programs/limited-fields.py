# A wx program whose fields do not take every text. Save writes what it got to the file that its argument names.
import sys

import wx

app = wx.App()
frame = wx.Frame(None, title="Limited fields")
panel = wx.Panel(frame)
column = wx.BoxSizer(wx.VERTICAL)
code = wx.TextCtrl(panel)
code.SetMaxLength(5)
quantity = wx.SpinCtrl(panel, min=0, max=100)
price = wx.SpinCtrlDouble(panel, min=0, max=100, inc=0.01)
pin = wx.TextCtrl(panel, style=wx.TE_PASSWORD)
pin.SetMaxLength(4)
carrier = wx.Choice(panel, choices=["Post", "Rail", "Ship"])
carrier.SetSelection(0)
carrier.Bind(wx.EVT_CHOICE, lambda event: event.GetString() == "Ship" and carrier.SetSelection(0))
save = wx.Button(panel, label="Save")


def write(_event):
    values = [code.Value, quantity.Value, price.Value, pin.Value, carrier.StringSelection]
    with open(sys.argv[1], "w", encoding="utf-8") as file:
        file.write(";".join(map(str, values)))
    frame.Close()


save.Bind(wx.EVT_BUTTON, write)
for control in code, quantity, price, pin, carrier, save:
    column.Add(control, flag=wx.EXPAND)
panel.SetSizerAndFit(column)
frame.Fit()
frame.Show()
app.MainLoop()
