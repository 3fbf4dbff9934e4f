// A Swing window with a long list, a table, a tree, a combo box and an area that it paints itself.
import java.awt.*;
import javax.swing.*;

public class Stock {
  public static void main(String[] args) {
    SwingUtilities.invokeLater(() -> {
      String[] parts = new String[60];
      for (int n = 0; n < parts.length; n++) parts[n] = String.format("Part %02d", n + 1);
      JList<String> list = new JList<>(parts);
      list.setSelectedIndex(2);
      JPanel panel = new JPanel(new GridLayout(2, 3));
      panel.add(new JScrollPane(list));
      panel.add(new JScrollPane(new JTable(new String[][] {{"Bolt", "12"}, {"Nut", "7"}}, new String[] {"Name", "Count"})));
      panel.add(new JScrollPane(new JTree()));
      panel.add(new JComboBox<>(new String[] {"Vienna", "Graz"}));
      panel.add(new JLabel("Ready"));
      panel.add(new JPanel() {
        @Override
        protected void paintComponent(Graphics graphics) {
          super.paintComponent(graphics);
          if (args.length > 0) graphics.drawString(args[0], 20, 40);
        }
      });
      JFrame frame = new JFrame("Stock");
      frame.setDefaultCloseOperation(JFrame.EXIT_ON_CLOSE);
      frame.add(panel);
      frame.setSize(600, 400);
      frame.setVisible(true);
    });
  }
}
