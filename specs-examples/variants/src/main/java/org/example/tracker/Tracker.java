package org.example.tracker;

public final class Tracker {
    private int events;

    public int track() {
        return ++events;
    }
}
