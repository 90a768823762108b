// Times Google's C++ library on the samples of one workload, with a reused message and a reused buffer.
// Usage: limit <type> <file>...   Prints microseconds per decode and per encode, and writes each <file>.out.

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

namespace pb = google::protobuf;

static void require(bool succeeded) {
  if (succeeded) return;
  std::fputs("a message did not parse or serialize\n", stderr);
  std::exit(1);
}

// Microseconds of CPU time per message in the fastest of ten batches of at least 4 ms.
template <class Step>
static double fastest(size_t samples, Step step) {
  double best = 1e300;
  for (size_t passes = 1, batches = 0; batches < 10;) {
    const std::clock_t start = std::clock();
    for (size_t pass = 0; pass < passes; pass++)
      for (size_t i = 0; i < samples; i++) step(i);
    const double elapsed = 1e6 * (std::clock() - start) / CLOCKS_PER_SEC;
    if (elapsed < 4000) {
      passes *= 2;
    } else {
      best = std::min(best, elapsed / (passes * samples));
      batches++;
    }
  }
  return best;
}

int main(int argc, char** argv) {
  const pb::Message* prototype = pb::MessageFactory::generated_factory()->GetPrototype(
      pb::DescriptorPool::generated_pool()->FindMessageTypeByName(argv[1]));
  std::vector<std::string> inputs;
  std::vector<pb::Message*> messages;
  for (int i = 2; i < argc; i++) {
    std::ifstream file(argv[i], std::ios::binary);
    inputs.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
    messages.push_back(prototype->New());
    require(messages.back()->ParseFromString(inputs.back()));
    messages.back()->DiscardUnknownFields();
    std::ofstream(std::string(argv[i]) + ".out", std::ios::binary) << messages.back()->SerializeAsString();
  }

  pb::Message* reused = prototype->New();
  std::vector<char> buffer(1 << 22);
  const double decode = fastest(inputs.size(), [&](size_t i) { require(reused->ParseFromString(inputs[i])); });
  const double encode =
      fastest(inputs.size(), [&](size_t i) { require(messages[i]->SerializeToArray(buffer.data(), buffer.size())); });
  std::printf("{\"decode\": %g, \"encode\": %g}\n", decode, encode);
}
