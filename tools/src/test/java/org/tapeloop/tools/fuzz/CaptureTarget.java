package org.tapeloop.tools.fuzz;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.lab.capture.CaptureReader;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.lab.trace.PacketText;
import org.tapeloop.tape.image.Packing;
import org.tapeloop.tools.cartridge.Images;
import org.tapeloop.tools.trace.Framing;

/** The input is a capture file, which is read and decoded as {@code tapeloop trace} does. */
final class CaptureTarget implements FileTarget {
    /** A compressed file of some kilobytes can hold millions, which would only slow the fuzzer down. */
    private static final int MAX_FRAMES = 1000;

    @Override
    public List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>(List.of(Framing.pcapngOfAll()));
        for (Framing framing : Framing.values()) {
            List<String> frames = new ArrayList<>();
            Framing.INQUIRY.forEach(frame -> frames.add(framing.wrap(frame, true)));
            frames.add(
                    framing.wrap("22fffffe 00000000 01290000 00000000 0001ffff 00000000 04" + "00".repeat(115), true));
            frames.add(framing.wrap(
                    "02fffffc 00000001 20290000 00000000 0002ffff 00000000 01000000 fc020000 01710000 00000000 00000008",
                    true));
            frames.add(framing.carry("8914", "1000 0004 0001 0002 0000 0202 0efc00000002"));
            seeds.add(Framing.pcap(framing.linkType, frames));
        }
        for (Packing packing : Packing.values()) {
            seeds.add(Images.pack(packing, seeds.get(1)));
        }
        return seeds;
    }

    @Override
    public long read(byte[] input) {
        long frames = 0;
        try {
            CaptureReader reader = new CaptureReader(new ByteArrayInputStream(input));
            PacketText text = new PacketText();
            for (Packet packet = reader.next(); packet != null && frames < MAX_FRAMES; packet = reader.next()) {
                String line = text.describe(++frames, packet).format(0);
                Sandbox.check(line.chars().noneMatch(Character::isISOControl), "a line has a control character");
            }
            return frames;
        } catch (IOException e) {
            FileTarget.checkRefusal(e);
            return 0;
        }
    }
}
