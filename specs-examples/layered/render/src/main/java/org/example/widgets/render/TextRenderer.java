package org.example.widgets.render;

import org.example.widgets.Widget;

public final class TextRenderer {
    private TextRenderer() {}

    public static String render(Widget widget) {
        return "[ " + widget.label() + " ]";
    }
}
