package org.example.widgets;

public final class Widget {
    private final String label;

    public Widget(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }
}
