package org.tapeloop.fc.loop.hub;

import java.util.ArrayList;
import java.util.List;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.loop.InitFrame;

/** Follows loop initialization through one slot: whether it is under way, and which addresses the slot takes. */
final class InitProgress {
    private boolean underWay;
    private boolean addressesAssigned;
    private int positionsSeen;
    private List<Integer> alpas = List.of();
    private final List<Integer> found = new ArrayList<>();

    boolean isUnderWay() {
        return underWay;
    }

    List<Integer> alpas() {
        return alpas;
    }

    void onLip() {
        underWay = true;
        addressesAssigned = false;
        positionsSeen = 0;
        found.clear();
    }

    void onRemoved() {
        underWay = false;
        alpas = List.of();
    }

    /** Learns the slot's AL_PAs: they are those that a position map has on leaving the slot and lacked on entering. */
    void onFrame(Frame frame, boolean outOfSlot) {
        InitFrame parsed = underWay ? InitFrame.parse(frame) : null;
        if (parsed == null) {
            return;
        }
        addressesAssigned |= outOfSlot && parsed.step() == InitFrame.Step.LISA;
        if (parsed.hasPositions()) {
            List<Integer> positions = parsed.positions();
            if (outOfSlot && positions.size() > positionsSeen) {
                found.addAll(positions.subList(positionsSeen, positions.size()));
            }
            positionsSeen = Math.max(positionsSeen, positions.size());
        }
    }

    /** Whether this signal out of the slot is the CLS that ends the initialization. */
    boolean endsWith(int signal) {
        if (!underWay || !addressesAssigned || !OrderedSet.CLS.matches(signal)) {
            return false;
        }
        underWay = false;
        alpas = List.copyOf(found);
        return true;
    }
}
