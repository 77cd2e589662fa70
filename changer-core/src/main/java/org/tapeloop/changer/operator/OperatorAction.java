package org.tapeloop.changer.operator;

import java.util.Locale;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.Opening;

/** One thing that the operator does. Guards hear of it before, and listeners after. */
public sealed interface OperatorAction {
    /** For the log, after "the operator". */
    String describe();

    /** A door or station opens. */
    record Open(Opening opening) implements OperatorAction {
        @Override
        public String describe() {
            return "opened " + opening;
        }
    }

    /** A door or station closes. */
    record Close(Opening opening) implements OperatorAction {
        @Override
        public String describe() {
            return "closed " + opening;
        }
    }

    /** A cartridge comes from the shelf into a cell. */
    record Insert(String barcode, Element cell) implements OperatorAction {
        @Override
        public String describe() {
            return "put " + barcode + " into " + cell;
        }
    }

    /** A cartridge goes from a cell to the shelf. */
    record Remove(String barcode, Element cell) implements OperatorAction {
        @Override
        public String describe() {
            return "took " + barcode + " from " + cell;
        }
    }

    /** A cartridge's label is spoilt, taken off or renewed. Its place may be the shelf. */
    record Relabel(String barcode, Element cell, LabelState label) implements OperatorAction {
        @Override
        public String describe() {
            return "made the label of " + barcode + " " + label.name().toLowerCase(Locale.ROOT);
        }
    }

    /** A hardware condition begins. */
    record Cause(Trouble trouble) implements OperatorAction {
        @Override
        public String describe() {
            return "caused " + trouble;
        }
    }

    /** A hardware condition is put right. */
    record Clear(Trouble trouble) implements OperatorAction {
        @Override
        public String describe() {
            return "cleared " + trouble;
        }
    }

    /** The library goes online or offline. */
    record Online(boolean online) implements OperatorAction {
        @Override
        public String describe() {
            return "took the library " + (online ? "online" : "offline");
        }
    }

    /** A panel setting gets another value. */
    record Change(ModelOption option, String value) implements OperatorAction {
        @Override
        public String describe() {
            return "set " + option.name() + " to " + value;
        }
    }

    /** One of the model's buttons is pressed. */
    record Press(String button) implements OperatorAction {
        @Override
        public String describe() {
            return "pressed " + button;
        }
    }
}
