package deployer;

import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Changes the configuration of a plugin. It works on copies, since modules share what they inherit. */
final class Settings {
    private Settings() {}

    static Xpp3Dom copyOf(Object configuration) {
        return configuration == null ? new Xpp3Dom("configuration") : new Xpp3Dom((Xpp3Dom) configuration);
    }

    /** Finds a child, and adds it if it is missing. */
    static Xpp3Dom child(Xpp3Dom parent, String name) {
        if (parent.getChild(name) == null) parent.addChild(new Xpp3Dom(name));
        return parent.getChild(name);
    }

    /** Sets values, from alternating names and texts. */
    static Xpp3Dom with(Xpp3Dom parent, String... entries) {
        for (int index = 0; index < entries.length; index += 2) child(parent, entries[index]).setValue(entries[index + 1]);
        return parent;
    }

    /** Adds to a list, which a POM may also write as one text. */
    static void addItem(Xpp3Dom parent, String name, String value) {
        Xpp3Dom list = child(parent, name);
        String text = list.getChildren().length == 0 ? list.getValue() : null;
        list.setValue(null);
        for (String each : new String[] {text, value}) {
            Xpp3Dom item = new Xpp3Dom("item");
            item.setValue(each);
            if (each != null) list.addChild(item);
        }
    }

    /** Gives a configuration that has this setting in place of the one with its name. */
    static Xpp3Dom replacing(Xpp3Dom configuration, Xpp3Dom setting) {
        Xpp3Dom replaced = new Xpp3Dom(configuration.getName());
        for (Xpp3Dom other : configuration.getChildren()) {
            if (!other.getName().equals(setting.getName())) replaced.addChild(other);
        }
        replaced.addChild(setting);
        return replaced;
    }
}
