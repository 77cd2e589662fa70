package org.tapeloop.tools.fuzz;

import java.time.Duration;
import java.util.Locale;
import java.util.function.IntFunction;

/** The fuzz targets of the wire. Between them they reach every parser of what comes from a Fibre Channel or Ethernet link. */
enum Target {
    FIBRE(FibreSubject::new),
    ETHERNET(EthernetSubject::new),
    PORT(PortSubject::new),
    SWITCH(SwitchSubject::new);

    @SuppressWarnings("ImmutableEnumChecker") // a constructor has no state
    private final IntFunction<Subject> constructor;

    Target(IntFunction<Subject> constructor) {
        this.constructor = constructor;
    }

    static Target named(String name) {
        return valueOf(name.toUpperCase(Locale.ROOT));
    }

    Subject newSubject(int setup) {
        Subject subject = constructor.apply(setup);
        subject.sandbox.advance(Duration.ZERO);
        return subject;
    }

    /** Throws if the input is a finding. Returns the subject, finished. */
    Subject run(byte[] input) {
        try (ErrorLog log = new ErrorLog()) {
            Subject subject = newSubject(input.length == 0 ? 0 : input[0] & 0xFF);
            Step.parse(input).forEach(subject::play);
            subject.finish();
            return subject;
        }
    }
}
