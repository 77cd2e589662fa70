package org.tapeloop.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Seeded conversations with some of their bytes changed. The target must throw nothing, answer only in whole PDUs, free
 * every buffer and go on serving another host. {@code -Discsi.seeds=N} runs more of them.
 */
class FuzzTest {
    private static final int SEEDS = Integer.getInteger("iscsi.seeds", 1500);
    private static final int STEPS = 30;

    @Test
    void noInputHarmsTheTarget() {
        Set<Integer> answers = new HashSet<>();
        for (int seed = 0; seed < SEEDS; seed++) {
            try (Rig rig = new Rig()) {
                converse(rig, new Random(seed), answers);
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed, e);
            }
        }
        assertThat(answers)
                .as("every kind of answer was reached")
                .containsExactlyInAnyOrder(0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x31, 0x3F);
    }

    private static void converse(Rig rig, Random random, Set<Integer> answers) {
        Host bystander = new Host(rig, "b");
        bystander.logIn(Rig.OTHER_TARGET);
        Host host = new Host(rig, "a");
        host.readBytes = 1 << random.nextInt(4, 16);
        String[] keys = {"InitiatorName=" + host.name, "TargetName=" + Rig.TARGET, "InitialR2T=No", "MaxBurstLength=512"
        };
        host.sendBytes(sometimesSpoil(host.encode(host.loginHeader(Host.TO_FULL_FEATURE), Host.text(keys)), random));
        Host.Pdu r2t = null;
        for (int step = 0; step < STEPS; step++) {
            while (host.hasInput()) {
                Host.Pdu answer = host.next();
                answers.add(answer.u8(0));
                r2t = answer.u8(0) == 0x31 ? answer : r2t;
            }
            if (r2t != null && random.nextBoolean()) {
                ByteBuf header =
                        host.dataOut(Host.FINAL, r2t.u32(20), 0, r2t.u32(40)).setInt(16, r2t.u32(16));
                host.sendBytes(sometimesSpoil(host.encode(header, new byte[r2t.u32(44)]), random));
                r2t = null;
            } else {
                host.sendBytes(sometimesSpoil(anyRequest(host, random), random));
            }
            rig.time.settle();
        }
        host.connection.close();
        rig.time.settle();
        assertThat(Stream.generate(bystander::testUnitReady).limit(4).toList()).endsWith("GOOD");
    }

    private static byte[] anyRequest(Host host, Random random) {
        int length = random.nextInt(1, 2000);
        return switch (random.nextInt(10)) {
            case 0, 1 ->
                host.encode(
                        host.command(Host.WRITE, 0x0A, length), new byte[random.nextInt(Math.min(length, 512) + 1)]);
            case 2 -> host.encode(host.command(Host.WRITE_WITH_MORE, 0x0A, length));
            case 3 -> host.encode(host.dataOut(Host.FINAL, -1, 0, 0), new byte[length / 8]);
            case 4, 5 -> host.encode(host.command(Host.READ, 0x08, length));
            case 6 -> host.encode(host.request(0x40, Host.FINAL), new byte[length]);
            case 7 ->
                host.encode(host.request(0x42, Host.FINAL | random.nextInt(9)).setInt(20, host.tag - 1));
            case 8 -> host.encode(host.request(0x04, Host.FINAL).setInt(20, -1), Host.text("SendTargets=", "X-a=b"));
            default ->
                host.encode(host.request(0x46, Host.FINAL | random.nextInt(4)).setShort(20, 1));
        };
    }

    private static byte[] sometimesSpoil(byte[] pdu, Random random) {
        while (random.nextInt(6) == 0) {
            int at = random.nextInt(random.nextBoolean() ? 48 : pdu.length);
            pdu[at] = (byte) (random.nextBoolean() ? pdu[at] ^ 1 << random.nextInt(8) : random.nextInt());
        }
        return random.nextInt(100) == 0 ? Arrays.copyOf(pdu, random.nextInt(pdu.length)) : pdu;
    }
}
