package org.tapeloop.tools.fuzz;

import java.util.List;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.lab.TopologyKind;

/** Frames into a switch, on two F_Ports and an FL_Port. One more port, a host or a changer, is attached directly. */
final class SwitchSubject extends Subject {
    static final int WITH_CHANGER = 1;
    static final int LOOP_CHANNEL = 2;

    private final FabricSwitch fabric;
    private final List<StepLink> links = List.of(
            new StepLink(this, 0, StepLink.Medium.FABRIC, 0),
            new StepLink(this, 1, StepLink.Medium.FABRIC, 0),
            new StepLink(this, LOOP_CHANNEL, StepLink.Medium.LOOP, 0));

    SwitchSubject(int setup) {
        super(setup);
        nodes.newInterconnect(InterconnectSettings.of(TopologyKind.FABRIC));
        fabric = nodes.startSwitch(has(WITH_CHANGER) ? Nodes.Kind.CHANGER : Nodes.Kind.HOST);
        fabric.attach(links.get(0));
        fabric.attach(links.get(1));
        fabric.attachLoop(name -> links.get(LOOP_CHANNEL));
    }

    @Override
    void take(Step step) {
        links.get(step.channel() % links.size()).take(step);
    }

    @Override
    void fallSilent() {
        links.forEach(StepLink::fallSilent);
        sandbox.await(
                "the switch has no exchange open",
                () -> fabric.statistics().openExchanges.get() == 0);
    }
}
