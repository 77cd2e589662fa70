package org.tapeloop.adapter.vfio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.adapter.vfio.VirtualMachine.CONFIG;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.tapeloop.adapter.vfio.VirtualMachine.InterruptMode;

class InterruptsTest extends ServerFixture {
    private static final int PENDING_BITS = 0x3000;

    @Test
    void intxIsSignalledAgainOnUnmaskingUntilItIsLowered() throws IOException {
        machine.enableInterrupts(InterruptMode.INTX, 1);
        server.raiseInterrupt(3);
        assertThat(machine.pollInterrupt(0)).isZero();
        server.raiseInterrupt(0);
        assertQuiet();
        machine.unmaskIntx();
        assertThat(machine.pollInterrupt(0)).isZero();
        server.lowerInterrupt();
        machine.unmaskIntx();
        assertQuiet();
    }

    @Test
    void intxWaitsWhileMaskedOrDisabledAndShowsInTheStatus() throws IOException {
        machine.enableInterrupts(InterruptMode.INTX, 1);
        machine.setInterrupts(0x09, 0, 0, 1);
        server.raiseInterrupt(0);
        assertQuiet();
        machine.write(CONFIG, 4, 2, 0x407);
        machine.unmaskIntx();
        assertQuiet();
        assertThat(machine.read(CONFIG, 6, 2)).isEqualTo(0x18);
        machine.write(CONFIG, 4, 2, 7);
        assertThat(machine.pollInterrupt(0)).isZero();
    }

    @Test
    void msiHasOneVectorAndNeedsNoUnmasking() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI, 1);
        for (int vector = 0; vector < 3; vector++) {
            server.raiseInterrupt(vector);
            assertThat(machine.pollInterrupt(0)).isZero();
            assertQuiet();
        }
    }

    @Test
    void msiXSignalsEachVectorAndDropsThoseThatDoNotExist() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI_X, 4);
        for (int vector = 0; vector < 4; vector++) {
            server.raiseInterrupt(vector);
            assertThat(machine.pollInterrupt(0)).isEqualTo(vector);
        }
        server.raiseInterrupt(4);
        server.raiseInterrupt(-1);
        assertQuiet();
    }

    @Test
    void aVectorStaysPendingUntilItHasAnEventfd() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI_X, 4);
        machine.setInterrupts(0x24, 2, 2, 1);
        server.raiseInterrupt(2);
        assertQuiet();
        assertThat(machine.read(1, PENDING_BITS, 4)).isEqualTo(4);
        machine.enableInterrupts(InterruptMode.MSI_X, 4);
        assertThat(machine.pollInterrupt(0)).isEqualTo(2);
        assertThat(machine.read(1, PENDING_BITS, 4)).isZero();
    }

    @Test
    void theFunctionMaskHoldsVectorsBackAndAResetForgetsThem() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI_X, 2);
        int control = machine.capability(0x11) + 2;
        machine.write(CONFIG, control, 2, 0xC000);
        server.raiseInterrupt(1);
        assertQuiet();
        machine.write(CONFIG, control, 2, 0x8000);
        assertThat(machine.pollInterrupt(0)).isOne();

        machine.write(CONFIG, control, 2, 0xC000);
        server.raiseInterrupt(1);
        machine.reset();
        machine.write(CONFIG, control, 2, 0x8000);
        assertQuiet();
    }

    @Test
    void theClientMayTriggerAVectorItselfAndTurnAllOff() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI_X, 4);
        machine.setInterrupts(0x21, 2, 3, 1);
        assertThat(machine.pollInterrupt(0)).isEqualTo(3);
        machine.setInterrupts(0x21, 2, 0, 0);
        server.raiseInterrupt(3);
        assertQuiet();
    }

    @Test
    void aFullEventfdDoesNotBlockTheDevice() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI, 1);
        int full = ClientSocket.eventfd(0, 0);
        Libc.eventfd_write(full, -2);
        machine.setInterrupts(0x24, 1, 0, 1, full);
        server.raiseInterrupt(0);
        assertThat(machine.socket().await(new int[] {full}, 0)).isZero();
        Libc.close(full);
    }

    @Test
    void badSettingsAreRefusedAndChangeNothing() throws IOException {
        machine.enableInterrupts(InterruptMode.MSI_X, 4);
        int file = ClientSocket.memfd(4096, true);
        int eventfd = ClientSocket.eventfd(0, 0);
        assertRefused(22, () -> machine.setInterrupts(0x24, 2, 0, 2, eventfd, file));
        assertRefused(22, () -> machine.setInterrupts(0x24, 2, 0, 2, eventfd));
        assertRefused(22, () -> machine.setInterrupts(0x24, 2, 4, 1, eventfd));
        assertRefused(22, () -> machine.setInterrupts(0x24, 2, -1, 1, eventfd));
        assertRefused(22, () -> machine.setInterrupts(0x24, 5, 0, 1, eventfd));
        assertRefused(22, () -> machine.setInterrupts(0x25, 2, 0, 1, eventfd));
        assertRefused(22, () -> machine.setInterrupts(0x22, 2, 0, 1));
        assertRefused(22, () -> machine.setInterrupts(0x09, 2, 0, 1));
        Libc.close(file);
        Libc.close(eventfd);
        server.raiseInterrupt(0);
        assertThat(machine.pollInterrupt(0)).isZero();
    }

    private void assertQuiet() throws IOException {
        assertThat(machine.pollInterrupt(0)).isEqualTo(-1);
    }
}
