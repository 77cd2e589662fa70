package org.tapeloop.tools.fuzz;

import java.util.Map;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.lab.TopologyKind;

/** Frames into one Nx_Port: a drive, a changer or a host, on a loop, a fabric or VN2VN. */
final class PortSubject extends Subject {
    /** The two low bits of the setup choose the port, and the next two its medium. */
    static final int HOST = 0;

    static final int DRIVE = 1;
    static final int CHANGER = 2;
    static final int LOOP = 0;
    static final int FABRIC = 4;
    static final int MULTIPOINT = 8;
    static final int LENIENT = 0x10;

    /** A host never needs other names than a target, so here that bit also calls for DH-CHAP. */
    static final int DH_CHAP = OTHER_NAMES;

    static final int HOST_ADDRESS = 0x01;
    static final int TARGET_ADDRESS = 0xEF;

    private final StepLink link;

    PortSubject(int setup) {
        super(setup);
        Nodes.Kind kind = has(DRIVE) ? Nodes.Kind.DRIVE : has(CHANGER) ? Nodes.Kind.CHANGER : Nodes.Kind.HOST;
        StepLink.Medium medium = has(FABRIC)
                ? StepLink.Medium.FABRIC
                : has(MULTIPOINT) ? StepLink.Medium.MULTIPOINT : StepLink.Medium.LOOP;
        link = new StepLink(this, 0, medium, kind == Nodes.Kind.HOST ? HOST_ADDRESS : TARGET_ADDRESS);
        if (kind != Nodes.Kind.HOST) {
            // A port on another's public loop tries for a fabric, has no switch of its own, and so suits every medium.
            nodes.newInterconnect(new InterconnectSettings(TopologyKind.PUBLIC_LOOP, true, VlanTag.NONE, Map.of()));
        }
        nodes.start(kind, link, has(LENIENT), has(DH_CHAP));
    }

    @Override
    void take(Step step) {
        link.take(step);
    }

    @Override
    void fallSilent() {
        link.fallSilent();
    }
}
