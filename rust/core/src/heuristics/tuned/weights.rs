pub static TRAINED: [super::Weights; 12] = [{
    let mut w = [0.0; 46];
    w[2] = 3.0;
    w[24] = 3.0;
    w[30] = -1.0;
    w
}; 12];
