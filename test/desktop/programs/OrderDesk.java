// A Swing program to act on. It appends what it is given to the file that its argument names.
import java.awt.*;
import java.nio.file.*;
import javax.swing.*;
import javax.swing.table.DefaultTableModel;
import javax.swing.text.*;
import javax.swing.tree.DefaultMutableTreeNode;

public class OrderDesk {
  static Path log;

  public static void main(String[] args) {
    log = Path.of(args[0]);
    SwingUtilities.invokeLater(OrderDesk::open);
  }

  static void report(String line) {
    try {
      Files.writeString(log, line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (java.io.IOException error) {
      throw new RuntimeException(error);
    }
  }

  static JMenuItem item(String text) {
    JMenuItem item = new JMenuItem(text);
    item.addActionListener(event -> report(text));
    return item;
  }

  static <T extends JComponent> T labelled(JPanel panel, String text, T field) {
    JLabel label = new JLabel(text);
    label.setLabelFor(field);
    panel.add(label);
    panel.add(field);
    return field;
  }

  static <T extends JComponent> T scrolled(JPanel panel, String name, T view) {
    view.getAccessibleContext().setAccessibleName(name);
    JScrollPane pane = new JScrollPane(view);
    pane.setPreferredSize(new Dimension(200, 160));
    panel.add(pane);
    return view;
  }

  static void open() {
    JFrame frame = new JFrame("Order desk");
    JPanel form = new JPanel(new GridLayout(0, 2));
    JTextField customer = labelled(form, "Customer", new JTextField());
    JTextField code = labelled(form, "Code", new JTextField());
    ((AbstractDocument) code.getDocument()).setDocumentFilter(new DocumentFilter() {
      public void replace(FilterBypass bypass, int at, int length, String text, AttributeSet style)
          throws BadLocationException {
        if (bypass.getDocument().getLength() - length + text.length() <= 5) bypass.replace(at, length, text, style);
      }
    });
    JPasswordField pin = labelled(form, "PIN", new JPasswordField());
    JSpinner quantity = labelled(form, "Quantity", new JSpinner(new SpinnerNumberModel(1, 1, 100, 1)));
    JComboBox<String> country = labelled(form, "Country", new JComboBox<>());
    for (String name : "Austria Belgium Chile Denmark Egypt France Ghana Hungary India Japan Kenya Laos".split(" "))
      country.addItem(name);
    JComboBox<String> carrier = labelled(form, "Carrier", new JComboBox<>(new String[] {"Post", "Rail", "Ship"}));
    carrier.addActionListener(event -> {
      report("carrier " + carrier.getSelectedItem());
      if (carrier.getSelectedIndex() == 2) carrier.setSelectedIndex(0);
    });
    JCheckBox express = new JCheckBox("Express");
    form.add(express);

    JPanel lists = new JPanel();
    DefaultTableModel parts = new DefaultTableModel(new String[] {"Part", "Price"}, 0) {
      public boolean isCellEditable(int row, int column) {
        return false;
      }
    };
    for (int row = 1; row <= 80; row++) parts.addRow(new Object[] {"Part " + row, row * 10});
    JTable table = scrolled(lists, "Parts", new JTable(parts));
    DefaultListModel<String> depots = new DefaultListModel<>();
    for (int row = 1; row <= 60; row++) depots.addElement("Depot " + row);
    JList<String> depot = scrolled(lists, "Depots", new JList<>(depots));
    DefaultMutableTreeNode world = new DefaultMutableTreeNode("World"), asia = new DefaultMutableTreeNode("Asia");
    world.add(new DefaultMutableTreeNode("Europe"));
    world.add(asia);
    asia.add(new DefaultMutableTreeNode("Osaka"));
    JTree regions = scrolled(lists, "Regions", new JTree(world));
    regions.addTreeSelectionListener(event -> report("region " + event.getPath()));
    JTabbedPane tabs = new JTabbedPane();
    tabs.add("Stock", lists);
    JTextArea notes = new JTextArea();
    notes.getAccessibleContext().setAccessibleName("Notes");
    tabs.add("Remarks", new JScrollPane(notes));
    JPopupMenu context = new JPopupMenu();
    context.add(item("Look up"));
    context.add(item("Forget"));
    customer.setComponentPopupMenu(context);

    JButton order = new JButton("Order");
    order.addActionListener(event -> report(String.join(";", customer.getText(), code.getText(),
        new String(pin.getPassword()), "" + quantity.getValue(), "" + country.getSelectedItem(),
        "" + express.isSelected(), "row " + (table.getSelectedRow() + 1), depot.getSelectedValue(), notes.getText())));
    form.add(order);

    JMenu file = new JMenu("File"), send = new JMenu("Send");
    for (String text : new String[] {"New", "Save", "Export"}) file.add(item(text));
    file.add(item("Print")).setEnabled(false);
    file.addSeparator();
    send.add(item("By mail"));
    send.add(item("By fax"));
    file.add(send);
    file.add(new JMenuItem("Clear")).addActionListener(
        event -> report("clear " + JOptionPane.showConfirmDialog(frame, "Clear the order?", "Question", 0)));
    file.add(new JMenuItem("Quit")).addActionListener(event -> System.exit(0));
    frame.setJMenuBar(new JMenuBar());
    frame.getJMenuBar().add(file);
    frame.add(form, BorderLayout.NORTH);
    frame.add(tabs);
    frame.pack();
    frame.setVisible(true);
  }
}
