#pragma once

#include <chromacomb/kernel/sparse_gradient.hpp>
#include <chromacomb/separate/fitted/model.hpp>
#include <chromacomb/signal/interval.hpp>

#include <Eigen/Eigenvalues>

#include <numeric>

namespace chromacomb::fit {

/// Improves one block's weights, and removes the inputs that it needs least.
///
/// A block's inputs are strongly correlated, so it runs Adam along the principal axes of its recent gradients
/// (a one-sided form of the SOAP method). The same covariance tells what removing an input would cost, and how the
/// others can make up for it (the "optimal brain surgeon" rule).
class BlockOptimiser {
public:
    /// It refers to `block`, which must outlive it.
    explicit BlockOptimiser(fitted::Block& block)
        : block_(&block), covariance_(Eigen::MatrixXf::Zero(size(), size())), momentum_(Rows::Zero(outputs, size())) {
        set_axes(Eigen::MatrixXf::Identity(size(), size()), Eigen::VectorXf::Zero(size()));
    }

    /// Moves the weights against `gradient`, and clears it. `decay` is the share by which they shrink.
    void step(std::vector<float>& gradient, float rate, float decay) {
        if (gradient.empty()) {
            return;
        }
        recent_.insert(recent_.end(), gradient.begin(), gradient.end());
        const auto length = static_cast<std::size_t>(axes_.rows());
        const float* axes = axes_.data();
        const std::array as_weights{kernel::SparseBlock{axis_inputs_, gradient.data()}};
        kernel::multiply_sparse(
            as_weights, axes, length, [&](std::size_t, std::size_t at, const kernel::BlockSums& sums) {
                kernel::unroll<outputs>([&](auto r) { kernel::store(move_.data() + r * length + at, sums[r]); });
            });
        constexpr float least_variance = 1e-24F;
        variance_ += (1 - variance_memory) * (move_.square() - variance_);
        mean_ += (1 - mean_memory) * (move_ - mean_);
        move_ = -rate * (mean_ * (variance_ + least_variance).rsqrt()).max(-1.0F).min(1.0F);
        weights() *= 1 - decay;
        kernel::add_weight_gradient(axis_inputs_, axes, move_.data(), length, length, block_->weights.data());
        std::fill(gradient.begin(), gradient.end(), 0.0F);
    }

    /// Takes in the gradients since the last call. Follow it with any `remove_inputs`, then with `turn_axes`.
    void review() {
        if (recent_.empty()) {
            return;
        }
        const Eigen::Index steps = std::ssize(recent_) / (outputs * size());
        Eigen::MatrixXf samples(size(), outputs * steps);
        for (Eigen::Index k = 0; k < steps; ++k) {
            samples.middleCols<outputs>(outputs * k) =
                Rows::Map(recent_.data() + k * outputs * size(), outputs, size()).transpose();
        }
        recent_.clear();
        const float share = std::max(1.0F / static_cast<float>(++reviews_), 1 - covariance_memory);
        covariance_ *= 1 - share;
        covariance_.noalias() += share / static_cast<float>(steps) * samples * samples.transpose();
        const Eigen::Vector4f power =
            samples.reshaped(size() * outputs, steps).rowwise().squaredNorm().reshaped(size(), outputs).colwise().sum();
        output_shares_ = (power.array() + not_quite_zero) / (power.sum() + outputs * not_quite_zero);
        momentum_ = mean_.matrix().transpose() * axes_;
        inverse_.resize(0, 0);
    }

    /// What it would cost to remove each input alone. Flags take no time to run, so they are never worth removing.
    [[nodiscard]] Eigen::VectorXf costs() {
        if (inverse_.rows() != size()) {
            constexpr float least_diagonal = 1e-10F; // For a block that has had no gradient.
            Eigen::MatrixXf damped = covariance_;
            damped.diagonal().array() =
                damped.diagonal().array() * (1 + damping) + damping * damping * covariance_.trace() + least_diagonal;
            inverse_ = damped.llt().solve(Eigen::MatrixXf::Identity(size(), size()));
        }
        Eigen::VectorXf all =
            (output_shares_.transpose() * weights().cwiseAbs2()).transpose().cwiseQuotient(inverse_.diagonal());
        for (Eigen::Index k = 0; k < size(); ++k) {
            if (block_->inputs[k].source == fitted::Input::flags) {
                all[k] = std::numeric_limits<float>::infinity();
            }
        }
        return all;
    }

    /// Removes the input at `index` of `costs()`.
    void remove_input(Eigen::Index index) {
        const Eigen::VectorXf along = inverse_.col(index) / inverse_(index, index);
        weights() -= weights().col(index).eval() * along.transpose();
        inverse_ -= along * inverse_.row(index).eval();

        std::vector<Eigen::Index> kept(static_cast<std::size_t>(size() - 1));
        std::iota(kept.begin(), kept.begin() + index, 0);
        std::iota(kept.begin() + index, kept.end(), index + 1);
        inverse_ = inverse_(kept, kept).eval();
        covariance_ = covariance_(kept, kept).eval();
        momentum_ = momentum_(Eigen::all, kept).eval();
        block_->inputs.erase(block_->inputs.begin() + index);
        block_->weights.erase(block_->weights.begin() + outputs * index,
                              block_->weights.begin() + outputs * (index + 1));
    }

    /// Finds the gradient's principal axes afresh.
    void turn_axes() {
        if (size() > 0) {
            constexpr float flattest_axis = 1e-8F; // As a share of the whole covariance.
            const float scale = covariance_.trace() + not_quite_zero;
            const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(covariance_ / scale);
            set_axes(solver.eigenvectors(), scale * solver.eigenvalues().cwiseMax(flattest_axis));
        }
    }

private:
    static constexpr float not_quite_zero = 1e-30F;

    static constexpr int outputs = kernel::block_outputs;
    static constexpr float mean_memory = 0.93F;
    static constexpr float variance_memory = 0.99F;
    static constexpr float covariance_memory = 0.7F;
    static constexpr float damping = 1e-3F;
    using Rows = Eigen::Matrix<float, outputs, Eigen::Dynamic>;

    [[nodiscard]] Eigen::Index size() const { return std::ssize(block_->inputs); }
    Eigen::Map<Rows> weights() { return {block_->weights.data(), outputs, size()}; }

    void set_axes(const Eigen::MatrixXf& vectors, const Eigen::VectorXf& variances) {
        const auto length = chromacomb::detail::round_up<Eigen::Index>(size(), 16);
        axes_.setZero(length, size());
        axes_.topRows(size()) = vectors.transpose();
        mean_ = axes_ * momentum_.transpose();
        variance_.setZero(length, outputs);
        variance_.topRows(size()) = variances * output_shares_.transpose();
        move_.resize(length, outputs);
        axis_inputs_.clear();
        for (Eigen::Index k = 0; k < size(); ++k) {
            axis_inputs_.push_back(static_cast<kernel::Place>(k * length));
        }
    }

    fitted::Block* block_;
    std::vector<float> recent_;
    int reviews_ = 0;
    Eigen::MatrixXf covariance_; ///< Of the gradient, summed over the outputs.
    Eigen::MatrixXf inverse_;
    Eigen::Vector4f output_shares_ = Eigen::Vector4f::Constant(0.25F);
    Rows momentum_;
    Eigen::MatrixXf axes_; ///< One in each row, padded to whole packs, so that the sparse kernels can apply them.
    std::vector<kernel::Place> axis_inputs_;
    Eigen::ArrayXXf mean_;
    Eigen::ArrayXXf variance_;
    Eigen::ArrayXXf move_;
};

} // namespace chromacomb::fit
