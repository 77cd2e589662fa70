package org.tapeloop.fc.loop;

/** Which AL_PA a port asks for in LIFA, LIPA, LIHA and LISA, and which it gets. */
final class AddressClaim {
    private final PortSettings settings;

    /** The address from the last initialization, which the port tries to keep. */
    private int previous = Alpa.NONE;

    /** An address that the port was told to move to. */
    private int requested = Alpa.NONE;

    private boolean fabricAssigned;
    private boolean mustSetLBit;
    private int claimed = Alpa.NONE;

    AddressClaim(PortSettings settings) {
        this.settings = settings;
    }

    int claimed() {
        return claimed;
    }

    void setFabricAssigned(boolean assigned) {
        fabricAssigned = assigned;
    }

    /** Forgets the fabric login. An FL_Port sets the L_bit from now until an initialization completes. */
    void voidFabricLogins() {
        mustSetLBit = settings.flPort();
        fabricAssigned = false;
    }

    void request(int alpa) {
        requested = alpa;
    }

    /**
     * After a reset a port asks for its hard address again (L700 manual, table 5-3). A port with no hard address keeps
     * its previous one.
     */
    void reset() {
        voidFabricLogins();
        if (settings.hardAlpa() != 0) {
            previous = Alpa.NONE;
        }
    }

    /**
     * Marks the address that this port wants in the frame's bit map, if this is the step for it. A port whose address
     * is taken gets a soft one in LISA.
     */
    void claim(InitFrame frame) {
        if (frame.step() == InitFrame.Step.LIFA) {
            claimed = Alpa.NONE;
            if (mustSetLBit) {
                frame.requireLogin();
            }
        }
        int wanted = wanted(frame.step());
        if (wanted != Alpa.NONE && frame.claim(wanted)) {
            claimed = wanted;
        }
        if (frame.step() == InitFrame.Step.LISA && !settings.flPort()) {
            for (int index = 1; claimed == Alpa.NONE && index < Alpa.ALL.size(); index++) {
                claimed = frame.claim(Alpa.ALL.get(index)) ? Alpa.ALL.get(index) : Alpa.NONE;
            }
        }
    }

    private int wanted(InitFrame.Step step) {
        if (settings.flPort()) {
            return step == InitFrame.Step.LIFA ? Alpa.FL_PORT : Alpa.NONE;
        }
        if (requested != Alpa.NONE) {
            return step == InitFrame.Step.LIHA ? requested : Alpa.NONE;
        }
        if (previous != Alpa.NONE) {
            return step == (fabricAssigned ? InitFrame.Step.LIFA : InitFrame.Step.LIPA) ? previous : Alpa.NONE;
        }
        return step == InitFrame.Step.LIHA && settings.hardAlpa() != 0 ? settings.hardAlpa() : Alpa.NONE;
    }

    /** The initialization has ended, and what was claimed in it is now the port's. */
    void commit(boolean loginRequired) {
        fabricAssigned &= !loginRequired && claimed == previous;
        previous = claimed;
        requested = Alpa.NONE;
        mustSetLBit = false;
    }
}
